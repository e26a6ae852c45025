<script setup lang="ts">
import { computed } from 'vue'
import { latestRevision, revisionNumber, type Patch, type Revision } from '../../../src/model/cobs/patch'
import { mayEditDescription, mayWithdraw } from '../../../src/model/cobs/permissions'
import { shortId } from '../../../src/model/ids'
import { describeVerdicts } from '../../../src/model/review/verdicts'
import { count } from '../../../src/model/text'
import { age } from '../../../src/model/time'
import { usePage } from '../../stores/page'
import PostBody from '../activity/PostBody.vue'
import CiBadge from '../controls/CiBadge.vue'
import CopyId from '../controls/CopyId.vue'
import PartProblem from '../controls/PartProblem.vue'
import PersonName from '../controls/PersonName.vue'
import RetryLink from '../controls/RetryLink.vue'
import TimeAgo from '../controls/TimeAgo.vue'
import UiIcon from '../controls/UiIcon.vue'
import CiRuns from './CiRuns.vue'
import CommitList from './CommitList.vue'
import FileList from './FileList.vue'

const { patch, revision } = defineProps<{ patch: Patch; revision: Revision }>()
const page = usePage()
const on = computed(() => ({ revision: revision.id }))
const contents = computed(() =>
  page.shown?.contents?.revision === revision.id ? page.shown.contents.value : undefined,
)
const total = (side: 'added' | 'removed') =>
  contents.value?.type === 'read' ? contents.value.files.reduce((sum, file) => sum + (file.counts?.[side] ?? 0), 0) : 0
const verdicts = {
  accept: ['check', 'green', 'accepted'],
  reject: ['close', 'red', 'rejected'],
  none: ['comment', 'gray', 'gave no verdict'],
} as const

function optionText(option: Revision): string {
  const standing = patch.merges.some((merge) => merge.revision === option.id)
    ? 'merged'
    : option === latestRevision(patch) && patch.revisions.length > 1 && 'latest'
  const author = option.author !== patch.author && `by ${page.nameOf(option.author)}`
  return [
    revisionNumber(patch, option.id),
    shortId(option.id),
    age(option.at, page.now),
    standing,
    author,
    ...describeVerdicts(patch, option, page.shown?.delegates ?? []),
  ]
    .filter(Boolean)
    .join(' · ')
}
</script>

<template>
  <section class="stack revision" aria-labelledby="revision-heading">
    <div class="row tight">
      <h2 id="revision-heading">Revision</h2>
      <select
        id="revision-selector"
        class="grow"
        aria-label="Revision"
        :value="revision.id"
        @change="page.selectRevision(($event.target as HTMLSelectElement).value)"
      >
        <option v-for="option in [...patch.revisions].reverse()" :key="option.id" :value="option.id">
          {{ optionText(option) }}
        </option>
      </select>
    </div>
    <dl>
      <dt>By</dt>
      <dd><PersonName :nid="revision.author" /> <TimeAgo :at="revision.at" /></dd>
      <dt>Id</dt>
      <dd><CopyId :id="revision.id" what="revision id" /></dd>
      <dt>Head</dt>
      <dd><CopyId :id="revision.head" what="head commit" /></dd>
      <dt>Base</dt>
      <dd><CopyId :id="revision.base" what="base commit" /></dd>
    </dl>
    <PostBody
      v-if="revision.id !== patch.id"
      :key="revision.id"
      :post="revision"
      noun="Revision Description"
      when-empty="No note on this revision."
      :editable="mayEditDescription(page.actor, revision)"
      may-be-empty
    />

    <div v-if="contents?.type === 'problem'" class="notice yellow row">
      <span>{{ contents.reason }}</span>
      <button v-if="contents.canFetch" type="button" class="link" @click="page.run('fetch')">Fetch</button>
      <RetryLink v-else />
    </div>
    <div v-else-if="contents" class="part stack">
      <CommitList v-slot="{ commit }" :commits="contents.commits">
        <button type="button" class="link grow clip" @click="page.run('openCommit', { ...on, commit: commit.id })">
          {{ commit.subject || 'No message' }}
        </button>
        <CiBadge :ci="page.ciOf(commit.id)" compact />
      </CommitList>
      <div class="row">
        <button type="button" class="link" @click="page.run('openAllChanges', on)">
          {{ count(contents.files.length, 'file') }} changed
        </button>
        <span class="mono"
          ><span class="green">+{{ total('added') }}</span> <span class="red">−{{ total('removed') }}</span></span
        >
      </div>
      <FileList :patch="patch" :revision="revision" :files="contents.files" />
    </div>
    <PartProblem part="viewed" what="tell which files you have viewed" />

    <CiRuns class="part" :commit="revision.head" />

    <div class="part stack">
      <h3>Reviews</h3>
      <ul v-if="revision.reviews.length > 0" class="plain-list">
        <li v-for="{ id, author, verdict } in revision.reviews" :key="id" class="row tight">
          <UiIcon :name="verdicts[verdict ?? 'none'][0]" :class="verdicts[verdict ?? 'none'][1]" />
          <span><PersonName :nid="author" /> {{ verdicts[verdict ?? 'none'][2] }}</span>
        </li>
      </ul>
      <span v-else class="quiet">None on this revision.</span>
    </div>

    <div class="part row more">
      <button v-if="patch.revisions.length > 1" type="button" class="link" @click="page.run('compareRevisions', on)">
        Compare With…
      </button>
      <button type="button" class="link" @click="page.run('browseRevision', on)">Browse Files…</button>
      <button
        v-if="page.shown?.checkout?.commit !== revision.head"
        type="button"
        class="link"
        @click="page.run('checkoutPatch', on)"
      >
        Check Out Revision
      </button>
      <button
        v-if="mayWithdraw(page.actor, patch, revision)"
        type="button"
        class="link"
        @click="page.run('withdrawRevision', on)"
      >
        Withdraw…
      </button>
    </div>
  </section>
</template>

<style scoped>
.revision {
  gap: 10px;
}

dl {
  display: grid;
  grid-template-columns: auto minmax(0, 1fr);
  gap: 4px 12px;
  margin: 0;
}

dt {
  color: var(--quiet);
}

dd {
  margin: 0;
}

.part {
  gap: 4px;
  padding-top: 10px;
  border-top: 1px solid var(--line);
}

.more {
  gap: 6px 14px;
}
</style>
