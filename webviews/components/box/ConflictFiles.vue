<script setup lang="ts">
import { describeDoubt, describeKind, isEditable, keepLabel } from '../../../src/model/merging/conflicts'
import type { ConflictFileView, ResolvingView } from '../../../src/protocol/conflicts'
import { useBox } from '../../stores/box'
import { usePage } from '../../stores/page'
import UiButton from '../controls/UiButton.vue'
import BoxLine from './BoxLine.vue'
import BoxLink from './BoxLink.vue'

const { resolving } = defineProps<{ resolving: ResolvingView }>()
const page = usePage()
const actions = useBox()

function describe({ state, kind, doubt, kept }: ConflictFileView): string {
  const { onto } = resolving
  if (state === 'resolved') return kept ? `resolved as ${kept === 'ours' ? onto : 'the patch'} has it` : 'resolved'
  return `· ${describeKind(kind, onto)}${doubt ? `; ${describeDoubt(doubt)}` : ''}`
}

function choicesFor({ state, kind }: ConflictFileView) {
  const sides = (['ours', 'theirs'] as const).map((how) => ({ how, label: keepLabel(how, resolving.onto) }))
  return isEditable(kind) || state === 'staged' ? [{ how: 'edited', label: 'Mark Resolved' } as const, ...sides] : sides
}
</script>

<template>
  <div class="stack part" role="group" aria-label="Conflicts">
    <span v-if="resolving.halted">
      The patch is no longer open, so the merge that you began cannot go on. None of it was pushed.
    </span>
    <span v-else-if="resolving.stale" class="yellow">
      The conflict that you began is not the one shown above: the patch, {{ resolving.onto }} or the method has changed.
      If you finish it, your answers are used wherever the same lines conflict again.
    </span>
    <span v-else-if="resolving.files.length === 0">
      One side moved a folder to several places, so git could not tell where the other side’s new files in it belong.
      Continue Merge leaves them where they are.
    </span>
    <ul v-if="resolving.files.length > 0" class="plain-list">
      <BoxLine v-for="file in resolving.files" :key="file.path" :tone="file.state === 'resolved' ? 'good' : 'open'">
        <BoxLink class="mono" @click="actions.ask('resolveFile', { path: file.path, how: 'open' })">{{
          file.path
        }}</BoxLink>{{ ' ' }}
        <bdi class="quiet">{{ describe(file) }}</bdi>
        <template v-if="file.state !== 'resolved'" #cure>
          <BoxLink
            v-for="{ how, label } in choicesFor(file)"
            :key="how"
            :aria-label="`${label}: ${file.path}`"
            @click="actions.ask('resolveFile', { path: file.path, how })"
          >
            {{ label }}
          </BoxLink>
        </template>
      </BoxLine>
    </ul>
    <div class="row">
      <UiButton
        v-if="!resolving.halted"
        primary
        :disabled="resolving.files.some(({ state }) => state === 'open')"
        @click="page.run('continueMerge')"
        >Continue Merge</UiButton
      >
      <UiButton @click="page.run('undoMerge')">Undo Merge</UiButton>
      <span v-if="!resolving.halted" class="quiet">Nothing is pushed until you have seen the result here.</span>
    </div>
  </div>
</template>

<style scoped>
.part:not(:first-child) {
  padding-top: 8px;
  border-top: 1px solid var(--line);
}
</style>
