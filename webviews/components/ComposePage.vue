<script setup lang="ts">
import { computed, watch } from 'vue'
import { describeChange } from '../../src/model/changes/change'
import { detached, unpushedBase } from '../../src/model/changes/push-plan'
import { count } from '../../src/model/text'
import type { ComposeView } from '../../src/protocol/compose'
import { request } from '../host'
import { useDrafts } from '../stores/drafts'
import { usePage } from '../stores/page'
import PartProblem from './controls/PartProblem.vue'
import RetryLink from './controls/RetryLink.vue'
import UiButton from './controls/UiButton.vue'
import CommitsSince from './proposing/CommitsSince.vue'
import FoldEdits from './proposing/FoldEdits.vue'
import OpenThreads from './proposing/OpenThreads.vue'
import StackUpdates from './proposing/StackUpdates.vue'
import PushPlanFacts from './PushPlanFacts.vue'
import CommitList from './revision/CommitList.vue'
import TextComposer from './writing/TextComposer.vue'

const { view } = defineProps<{ view: ComposeView }>()
const page = usePage()
const drafts = useDrafts()
const entry = computed(() => drafts.at(view.place))
const needsStack = computed(() => Boolean(view.revision?.stack && view.pushPlan && unpushedBase(view.pushPlan)))
const action = computed(
  () =>
    ({
      issue: 'Open Issue',
      revision: needsStack.value ? 'Update Stack' : 'Push Revision',
      patch: entry.value?.content.asDraft ? 'Open Draft Patch' : 'Open Patch',
    })[view.what],
)

// Until it is typed in, the text follows the branch's commits.
watch(
  [() => entry.value === undefined, () => JSON.stringify(view.initial)],
  () => {
    if (!entry.value) drafts.open(view.place, view.initial)
    else if (!entry.value.stored) entry.value.content = view.initial
    // The note is the last of the form, and taking the keyboard would scroll past the threads.
    if (view.revision?.threads.length) drafts.wantsFocus = undefined
  },
  { immediate: true },
)
</script>

<template>
  <div class="stack compose">
    <h1 dir="auto">{{ view.heading }}</h1>
    <template v-if="view.what === 'revision'">
      <FoldEdits :rewriting="view.rewriting" :unsaved="view.leftOut?.unsaved ?? []" />
      <PartProblem part="since" what="compare the branch with the last revision" />
      <PartProblem part="threads" what="list the open threads" />
      <PartProblem part="stack" what="read your stack" />
    </template>
    <template v-if="view.revision">
      <CommitsSince
        v-if="view.revision.commits"
        :commits="view.revision.commits"
        :since="view.revision.since"
        :rewriting="view.rewriting"
      />
      <OpenThreads
        v-if="view.revision.threads.length > 0"
        :revision="view.revision"
        :names="view.names ?? {}"
        :canApply="view.rewriting !== undefined"
      />
      <StackUpdates v-if="view.revision.stack" :stack="view.revision.stack" :place="view.place" :isMain="needsStack" />
    </template>
    <TextComposer
      v-if="entry"
      :entry="entry"
      :label="view.what === 'revision' ? 'Note' : 'Description'"
      :action="view.contents?.type === 'problem' ? undefined : action"
      :optional="view.what !== 'issue'"
      fixed
    >
      <div v-if="view.what === 'patch'" class="row options">
        <label class="row tight">
          <span
            >From <bdi class="mono">{{ view.branch === detached ? 'a detached HEAD' : view.branch }}</bdi> into</span
          >
          <select
            :value="entry.content.targetBranch ?? view.targets[0]"
            @change="drafts.save(entry, { targetBranch: ($event.target as HTMLSelectElement).value })"
          >
            <option v-for="target in view.targets" :key="target">{{ target }}</option>
            <option v-for="{ name } in view.unagreed" :key="name" disabled>{{ name }} (takes no patches yet)</option>
          </select>
        </label>
        <label class="row tight">
          <input
            type="checkbox"
            :checked="entry.content.asDraft"
            @change="drafts.save(entry, { asDraft: !entry.content.asDraft })"
          />
          Draft: not ready for review
        </label>
      </div>
      <PushPlanFacts v-if="view.pushPlan" :view="view" :pushPlan="view.pushPlan" />
    </TextComposer>
    <div
      v-if="view.contents?.type === 'problem'"
      class="notice row"
      :class="view.start ? 'gray' : 'yellow'"
      role="alert"
    >
      <span class="grow">{{ view.contents.reason }}</span>
      <UiButton
        v-if="view.start === 'branch'"
        primary
        @click="page.attempt('create the branch', () => request('createBranch', {}))"
        >Create Branch…</UiButton
      >
      <UiButton
        v-else-if="view.start"
        @click="page.attempt('show Source Control', () => request('showSourceControl', {}))"
        >Show Source Control</UiButton
      >
      <RetryLink v-else />
    </div>
    <section v-else-if="view.contents" class="stack" aria-labelledby="contents-heading">
      <h2 id="contents-heading" class="unseen">What it holds</h2>
      <CommitList v-if="!view.revision?.commits" :commits="view.contents.commits" />
      <h3>{{ count(view.contents.files.length, 'file') }} changed</h3>
      <ul class="plain-list" aria-label="Files">
        <li v-for="file in view.contents.files" :key="file.path" class="row file">
          <button
            type="button"
            class="link mono"
            @click="page.attempt('open the diff', () => request('openFile', { path: file.path }))"
          >
            {{ file.path }}
          </button>
          <span class="quiet">{{ [file.status, ...describeChange(file)].join(' · ') }}</span>
        </li>
      </ul>
    </section>
  </div>
</template>

<style scoped>
.compose {
  gap: 16px;
  max-width: 800px;
}

.options {
  column-gap: 24px;
}

.file {
  min-height: 24px;
}
</style>
