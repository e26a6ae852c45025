<script setup lang="ts">
import { computed } from 'vue'
import { runLook } from '../../../src/model/ci/ci'
import type { Activity, Change } from '../../../src/model/cobs/activity'
import { owns } from '../../../src/model/cobs/permissions'
import { shortId } from '../../../src/model/ids'
import { listOf } from '../../../src/model/text'
import { usePage } from '../../stores/page'
import MarkdownText from '../controls/MarkdownText.vue'
import NewMark from '../controls/NewMark.vue'
import PersonName from '../controls/PersonName.vue'
import TimeAgo from '../controls/TimeAgo.vue'
import UiIcon from '../controls/UiIcon.vue'
import PostBody from './PostBody.vue'
import RevisionLink from './RevisionLink.vue'
import ThreadCard from './ThreadCard.vue'

interface Line {
  icon: string
  color?: string
  author: string
  text: string
  revision?: string | undefined
  lead?: string
}

const { event } = defineProps<{ event: Activity }>()
const page = usePage()

function describeChange(what: Change['what']): { icon: string; text: string } {
  switch (what.type) {
    case 'title':
      return { icon: 'edit', text: `changed the title to “${what.title}”` }
    case 'status':
      return { icon: 'circle-large', text: `changed the status to ${what.status}` }
    case 'labels':
      return {
        icon: 'tag',
        text: what.labels.length > 0 ? `set the labels to ${listOf(what.labels)}` : 'removed the labels',
      }
    case 'assignees':
      return {
        icon: 'person',
        text:
          what.assignees.length > 0 ? `assigned ${listOf(what.assignees.map(page.nameOf))}` : 'removed the assignees',
      }
  }
}

function lineOf(shown: Activity): Line | undefined {
  switch (shown.type) {
    case 'thread':
      return undefined
    case 'revision': {
      const { id, author } = shown.revision
      return id === page.patch?.id
        ? { icon: 'git-pull-request', author, text: 'opened the patch' }
        : { icon: 'repo-push', author, text: 'pushed', revision: id }
    }
    case 'review': {
      const { verdict, author } = shown.review
      const looks = {
        accept: ['thumbsup', 'green', 'accepted'],
        reject: ['thumbsdown', 'red', 'rejected'],
        none: ['feedback', 'gray', 'reviewed'],
      } as const
      const [icon, color, text] = looks[verdict ?? 'none']
      return { icon, color, author, text, revision: shown.revision.id }
    }
    case 'edit':
      return {
        icon: 'edit',
        author: shown.edit.author,
        text: 'edited the description',
        revision: shown.revision?.id,
        lead: 'of',
      }
    case 'change':
      return { ...describeChange(shown.change.what), author: shown.change.author }
    case 'run': {
      const { state, trusted, byAuthor, node, commit } = shown.run
      const revision = page.patch?.revisions.find(({ head }) => head === commit)?.id
      return {
        ...runLook(shown.run),
        author: node,
        text: `${trusted ? '' : '(unknown node) '}reports CI ${state}${byAuthor ? ', by its author' : ''}`,
        revision,
        lead: 'on',
      }
    }
    case 'merge':
      return {
        icon: 'git-merge',
        color: 'purple',
        author: shown.merge.author,
        text: `merged ${shortId(shown.merge.commit)}`,
        revision: shown.merge.revision,
        lead: 'from',
      }
  }
}

const line = computed(() => lineOf(event))
/** The first revision's id is that of the description. */
const isPost = computed(() => event.type === 'review' || (event.type === 'revision' && event.key !== page.patch?.id))
</script>

<template>
  <li v-if="event.type === 'thread'"><ThreadCard :thread="event.thread" /></li>
  <li
    v-else-if="line"
    :id="isPost ? `post-${event.key}` : undefined"
    class="event"
    :class="{ card: event.type === 'review' }"
  >
    <UiIcon :name="line.icon" :class="line.color ?? 'gray'" />
    <div class="quiet">
      <PersonName :nid="line.author" /> {{ line.text }}
      <RevisionLink v-if="line.revision" :id="line.revision" :lead="line.lead ?? ''" />{{ ' ' }}
      <TimeAgo :at="event.at" /><NewMark :posts="[event.key]" />
    </div>
    <MarkdownText
      v-if="
        event.type === 'revision' && event.key !== page.patch?.id && event.revision.body && !page.isBlocked(line.author)
      "
      class="under"
      :text="event.revision.body"
      reflow
    />
    <PostBody
      v-if="event.type === 'review'"
      class="under"
      noun="Review"
      :post="event.review"
      :editable="owns(page.actor, event.review)"
      :may-be-empty="event.review.verdict !== undefined"
    />
    <template v-if="event.type === 'review'">
      <ThreadCard v-for="thread in event.threads" :key="thread.root.id" class="whole" :thread="thread" />
    </template>
  </li>
</template>

<style scoped>
.event {
  display: grid;
  grid-template-columns: 16px minmax(0, 1fr);
  gap: 2px 8px;
  padding-left: 12px;
  overflow-wrap: anywhere;
}

.event > .codicon {
  margin-top: 2px;
}

.event.card {
  gap: 6px 8px;
  padding: 8px 12px;
}

.whole {
  grid-column: 1 / -1;
}

.under {
  grid-column: 2;
}
</style>
