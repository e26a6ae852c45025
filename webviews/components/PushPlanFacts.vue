<script setup lang="ts">
import { computed } from 'vue'
import { unpushedBase, type PushPlan } from '../../src/model/changes/push-plan'
import { shortId } from '../../src/model/ids'
import { describeNeighbour } from '../../src/model/merging/landing'
import { nameOf } from '../../src/model/network/people'
import { count, listOf } from '../../src/model/text'
import type { ComposeView } from '../../src/protocol/compose'
import { request } from '../host'
import { usePage } from '../stores/page'
import PartProblem from './controls/PartProblem.vue'
import UiButton from './controls/UiButton.vue'

const { view, pushPlan } = defineProps<{ view: ComposeView; pushPlan: PushPlan }>()
const page = usePage()
const kinds = {
  staged: 'staged edits to',
  edited: 'edits to',
  unsaved: 'unsaved edits to',
  untracked: 'the untracked',
} as const
const leftOut = computed(() =>
  (['staged', 'edited', 'unsaved', 'untracked'] as const).flatMap((kind) => {
    const files = view.leftOut?.[kind] ?? []
    return files.length > 0 ? `${kinds[kind]} ${listOf(files)}` : []
  }),
)

const lower = computed(() => unpushedBase(pushPlan))
const origins = computed(() => view.unagreed?.filter(({ reason }) => reason !== undefined) ?? [])

function describe({ commit, subject, patch, isUnpushed }: PushPlan['bases'][number], index: number): string {
  const place = patch
    ? `Stacked on “${patch.title}” (${isUnpushed ? 'changed, and not pushed yet' : describeNeighbour(patch)})`
    : index === 0
      ? 'The target branch'
      : 'Its present base'
  return `${place}, at ${shortId(commit)} “${subject}”`
}

function choose(event: Event) {
  void page.attempt('choose the base', () =>
    request('chooseBase', { commit: (event.target as HTMLSelectElement).value }),
  )
}
</script>

<template>
  <label class="row tight">
    Base
    <select class="grow" :value="pushPlan.base" :disabled="pushPlan.bases.length === 1" @change="choose">
      <option v-for="(base, index) in pushPlan.bases" :key="base.commit" :value="base.commit">
        {{ describe(base, index) }}
      </option>
    </select>
  </label>
  <div v-if="lower" class="notice yellow row" role="status">
    <span class="grow"
      >This branch has changes to the patch beneath, “<bdi>{{ lower.title }}</bdi
      >”, that are not pushed yet.
      {{ view.revision?.stack ? 'Update Stack pushes both patches.' : 'Push that patch first.' }}</span
    >
    <UiButton
      v-if="!view.revision?.stack"
      @click="page.attempt('update the stack', () => request('updateLower', { patch: lower?.id ?? '' }))"
      >Update Stack…</UiButton
    >
  </div>
  <div v-for="{ name, reason, mayAllow } in origins" :key="name" class="notice yellow row" role="status">
    <span class="grow"
      >This branch seems to start from <bdi class="mono">{{ name }}</bdi>, which cannot be the target of a patch yet.
      {{ reason }}</span
    >
    <UiButton
      v-if="mayAllow"
      @click="page.attempt('allow patches for it', () => request('allowTarget', { branch: name }))"
      >Allow Patches…</UiButton
    >
  </div>
  <div
    v-for="{ number, author, dropped } in pushPlan.overtaken"
    :key="number"
    class="notice"
    :class="dropped.length > 0 ? 'red' : 'gray'"
    role="status"
  >
    <span>
      Revision {{ number }}, by {{ nameOf(view.names ?? {}, author) }}, is newer than this branch.
      {{
        dropped.length > 0
          ? `Pushing drops ${count(dropped.length, 'commit')} of it:`
          : 'The branch has all of its changes.'
      }}
    </span>
    <ul v-if="dropped.length > 0" class="plain-list" aria-label="Dropped commits">
      <li v-for="{ id, subject } in dropped" :key="id">
        <span class="mono">{{ shortId(id) }}</span> <bdi>{{ subject }}</bdi>
      </li>
    </ul>
  </div>
  <PartProblem part="leftOut" what="tell whether any edits are left out" />
  <div v-if="leftOut.length > 0" class="notice yellow" role="status">
    <span>These are in no commit, so they will not be pushed: {{ leftOut.join('; ') }}.</span>
  </div>
  <div v-for="note in view.notes" :key="note" class="notice gray">
    <span>{{ note }}</span>
  </div>
</template>

<style scoped>
select:disabled {
  border-color: transparent;
  color: inherit;
  background: none;
  opacity: 1;
  appearance: none;
}
</style>
