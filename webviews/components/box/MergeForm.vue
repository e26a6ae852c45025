<script setup lang="ts">
import { computed, reactive, ref, watch } from 'vue'
import { isUnvouched } from '../../../src/model/ci/ci'
import { shortId } from '../../../src/model/ids'
import { describeNeighbour, methodNames, type Landing, type MergeMethod } from '../../../src/model/merging/landing'
import { count } from '../../../src/model/text'
import { request } from '../../host'
import { useBox } from '../../stores/box'
import { usePage } from '../../stores/page'
import UiButton from '../controls/UiButton.vue'
import UiIcon from '../controls/UiIcon.vue'
import BoxLink from './BoxLink.vue'

const { landing, edited, moves, ready } = defineProps<{
  landing: Landing
  edited: string | undefined
  /** How often the patch or its target has moved while the page was open. */
  moves: number
  ready: boolean
  /** What the tests run with, once that has been chosen. */
  runner: string | undefined
}>()
const page = usePage()
const actions = useBox()

/** What has been typed here, which is ahead of what the host has. Null after a reset. */
const typed = reactive(new Map<MergeMethod, string | null>())
const own = computed(() => (typed.has(landing.method) ? (typed.get(landing.method) ?? undefined) : edited))
const message = computed(() => (landing.message === undefined ? undefined : (own.value ?? landing.message)))
const staying = computed(() => landing.commits.filter(({ leftOut }) => !leftOut).length)
/** A short list shows whole, however its lines wrap. */
const scrolls = computed(() => landing.commits.length > 8)
const reasons = {
  applied: 'left out: merged already',
  merge: 'left out: a merge commit',
  folded: 'folded into its commit',
  superseded: 'left out: superseded',
}

/** The method that has been chosen, until the facts for it arrive. */
const chosen = ref<MergeMethod>()
watch(
  () => landing,
  ({ method, methods }) => {
    if (chosen.value && (chosen.value === method || !methods.includes(chosen.value))) chosen.value = undefined
  },
)

/** A press that was on its way when the facts changed was meant for the old ones. */
const settleMs = 1000
const settling = ref(false)
watch(
  () => moves,
  (_, __, onCleanup) => {
    settling.value = moves > 0
    const timer = setTimeout(() => (settling.value = false), settleMs)
    onCleanup(() => {
      clearTimeout(timer)
    })
  },
  { immediate: true },
)
const waits = computed(
  () =>
    landing.tree === undefined ||
    !!chosen.value ||
    settling.value ||
    ['merge', 'testAndMerge'].includes(actions.working ?? ''),
)
const addsCommits = computed(() => landing.method !== 'record' && landing.earlier?.tip !== landing.onto)
/** CI's pass on the revision is the result's own only where both hold the same files. */
const isUntested = computed(() => {
  const ci = page.ciOf(landing.head)
  return addsCommits.value && (landing.untested || ci.state !== 'passed' || isUnvouched(ci))
})
const isMergeFirst = computed(() => ready && !isUntested.value)

function choose(event: Event) {
  const method = (event.target as HTMLSelectElement).value as MergeMethod
  chosen.value = method === landing.method ? undefined : method
  void page.attempt('choose the method', () => request('chooseMethod', { method }))
}

function edit(text: string | undefined) {
  const { method } = landing
  typed.set(method, text ?? null)
  void page.attempt('keep the message', () => request('editMergeMessage', { method, text }))
}

function merge(how: 'merge' | 'testAndMerge') {
  const { key, revision, method } = landing
  if (!waits.value) void actions.ask(how, { key, revision, method, message: message.value })
}
</script>

<template>
  <div class="stack part">
    <div class="row heading">
      <h2 id="landing-heading" class="quiet">
        <template v-if="landing.method === 'record'">Nothing would be added to</template>
        <template v-else>
          {{ count(staying, 'commit') }} would land{{ landing.method === 'squash' && staying > 1 ? ' as one' : '' }} on
        </template>
        {{ landing.branch }} at
        <span class="mono">{{ shortId(landing.onto) }}</span>
        <span v-if="moves > 0" class="yellow" role="status"> (changed since you opened this page)</span>
      </h2>
      <BoxLink v-if="landing.tree && landing.method !== 'record'" @click="actions.ask('showResult', { for: 'merge' })">
        Show What Will Land
      </BoxLink>
    </div>
    <ul
      v-if="landing.commits.length > 0"
      class="plain-list commits"
      :class="{ scrolls }"
      aria-label="What would land"
      :tabindex="scrolls ? 0 : undefined"
    >
      <li v-for="{ id, subject, author, patch, leftOut } in landing.commits" :key="id" class="row tight">
        <UiIcon name="git-commit" class="gray" />
        <button
          type="button"
          class="link mono"
          :aria-label="`Open commit ${shortId(id)}`"
          @click="page.run('openCommit', { commit: id })"
        >
          {{ shortId(id) }}
        </button>
        <div class="row about">
          <bdi :class="{ out: leftOut }">{{ subject }}</bdi>
          <bdi class="quiet">{{ author }}</bdi>
          <span v-if="patch" class="chip" :class="{ yellow: !leftOut }"
            ><span
              >of “<bdi>{{ patch.title }}</bdi
              >” ({{ describeNeighbour(patch) }})</span
            ></span
          >
          <span v-if="leftOut" class="quiet">{{ reasons[leftOut] }}</span>
        </div>
      </li>
    </ul>
    <template v-if="message !== undefined">
      <textarea
        class="mono"
        aria-label="Commit message"
        dir="auto"
        :value="message"
        @input="edit(($event.target as HTMLTextAreaElement).value)"
      />
      <div v-if="landing.author || own !== undefined" class="row quiet">
        <span v-if="landing.author" class="grow"
          >Author: <bdi>{{ landing.author }}</bdi></span
        >
        <button v-if="own !== undefined" type="button" class="link" @click="edit(undefined)">Reset Message</button>
      </div>
    </template>
    <div class="row">
      <UiButton
        v-if="addsCommits"
        :primary="isUntested"
        icon="beaker"
        title="Make the commits with the method beside this button, test them, and push them only if the tests pass"
        :disabled="waits"
        @click="merge('testAndMerge')"
      >
        Test and Merge
      </UiButton>
      <div class="split" :class="{ ready: isMergeFirst }">
        <UiButton :primary="isMergeFirst" icon="git-merge" :disabled="waits" @click="merge('merge')">
          {{ methodNames[chosen ?? landing.method] }}
        </UiButton>
        <span v-if="landing.methods.length > 1" class="methods">
          <select
            aria-label="Merge method"
            title="Choose the Method"
            :value="chosen ?? landing.method"
            @change="choose"
          >
            <option v-for="method in landing.methods" :key="method" :value="method">{{ methodNames[method] }}</option>
          </select>
          <UiIcon name="chevron-down" />
        </span>
      </div>
      <span v-if="addsCommits && runner" class="quiet runner">
        Tests run with <bdi>{{ runner }}</bdi>.
        <button type="button" class="link" aria-label="Change how tests run" @click="page.run('chooseTestRunner')">
          Change…
        </button>
      </span>
    </div>
  </div>
</template>

<style scoped>
.part {
  gap: 6px;
  padding-top: 8px;
  border-top: 1px solid var(--line);
}

h2 {
  font-size: 1em;
  font-weight: 400;
}

.scrolls {
  max-height: 16em;
  overflow-y: auto;
}

.commits li {
  align-items: baseline;
}

.commits .codicon {
  align-self: start;
  margin-top: 2px;
}

.commits .link {
  flex: none;
}

/* What does not fit wraps under the subject, not under the icon. */
.about {
  min-width: 0;
  align-items: baseline;
  row-gap: 0;
  overflow-wrap: anywhere;
}

.heading {
  gap: 0 16px;
}

.runner {
  overflow-wrap: anywhere;
}

.split {
  --face: var(--vscode-button-secondaryBackground);
  --ink: var(--vscode-button-secondaryForeground);

  display: flex;
  gap: 1px;
}

.split.ready {
  --face: var(--vscode-button-background);
  --ink: var(--vscode-button-foreground);
}

/* The button names the method, so the list shows only its arrow. */
.methods {
  display: grid;
  place-items: center;
  color: var(--ink);
}

.methods > * {
  grid-area: 1 / 1;
}

.methods > .codicon {
  pointer-events: none;
}

select {
  width: 26px;
  height: 100%;
  padding: 0;
  border-color: var(--vscode-button-border, transparent);
  border-radius: 2px;
  color: transparent;
  background: var(--face);
  appearance: none;
  cursor: pointer;
}

option {
  color: var(--vscode-dropdown-foreground);
  background: var(--vscode-dropdown-background);
}

.out {
  text-decoration: line-through;
}

textarea {
  field-sizing: content;
  width: 100%;
  max-height: 40vh;
  resize: vertical;
}
</style>
