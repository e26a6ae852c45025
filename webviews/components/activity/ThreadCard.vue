<script setup lang="ts">
import { computed, nextTick, ref, useTemplateRef, watch } from 'vue'
import { commentsOf, describeLocation, type Thread } from '../../../src/model/cobs/discussion'
import type { PatchThread } from '../../../src/model/cobs/patch'
import { mayResolve } from '../../../src/model/cobs/permissions'
import { count, truncate } from '../../../src/model/text'
import { useDrafts } from '../../stores/drafts'
import { useLinked } from '../../stores/linked'
import { usePage } from '../../stores/page'
import NewMark from '../controls/NewMark.vue'
import PartProblem from '../controls/PartProblem.vue'
import PlainOnFailure from '../controls/PlainOnFailure.vue'
import UiIcon from '../controls/UiIcon.vue'
import CodeExcerpt from './CodeExcerpt.vue'
import RevisionLink from './RevisionLink.vue'
import ThreadComment from './ThreadComment.vue'

const { thread } = defineProps<{ thread: Thread | PatchThread }>()
const page = usePage()
const drafts = useDrafts()
const linked = useLinked()
const ofPatch = computed(() => ('revision' in thread ? thread : undefined))
const quoted = computed(() => {
  const { location, id } = thread.root
  const excerpt = location?.side === 'new' ? page.shown?.excerpts[id] : undefined
  return excerpt?.lines.length && location?.lines
    ? excerpt.lines.slice(location.lines.first - excerpt.start)
    : undefined
})
const unfolded = ref(false)
const comments = computed(() => commentsOf(thread))
/** A reply that is being written keeps it open. */
const folded = computed(
  () =>
    thread.root.resolved &&
    !unfolded.value &&
    !comments.value.some(
      ({ id }) => id === linked.post || drafts.repliesTo.has(id) || drafts.at({ type: 'edit', post: id }),
    ),
)
// Folding and unfolding take away the button that was pressed, and the keyboard with it.
const card = useTemplateRef<HTMLElement>('card')
watch(folded, () => {
  if (!card.value?.contains(document.activeElement)) return
  void nextTick(() => (folded.value ? card.value : card.value?.querySelector('button'))?.focus())
})
function fold() {
  unfolded.value = false
  linked.post = undefined
}
const toggle = () => page.change({ type: 'resolve', post: thread.root.id, resolved: !thread.root.resolved })
</script>

<template>
  <button
    v-if="folded"
    :id="`post-${thread.root.id}`"
    ref="card"
    type="button"
    class="card row tight folded"
    aria-expanded="false"
    @click="unfolded = true"
  >
    <UiIcon name="chevron-right" />
    <span class="green">Resolved</span>
    <span v-if="thread.root.location" class="mono clip">{{ describeLocation(thread.root.location) }}</span>
    <bdi class="quiet grow clip">{{ page.isBlocked(thread.root.author) ? '' : truncate(thread.root.body, 100) }}</bdi>
    <span class="quiet">{{ count(comments.length, 'comment') }}</span>
    <NewMark :posts="comments.map(({ id }) => id)" />
  </button>
  <div v-else ref="card" class="card thread">
    <CodeExcerpt v-if="thread.root.location" :anchor="thread.root.id" :location="thread.root.location" />
    <PartProblem
      v-if="!page.problems[`excerpt ${thread.root.id}`]"
      :part="`suggestions ${thread.root.id}`"
      what="tell whether its suggestions still fit"
    />
    <PlainOnFailure :text="thread.root.body">
      <ThreadComment :comment="thread.root" :depth="0" :quoted="quoted">
        {{
          thread.root.replyTo && ofPatch
            ? 'replied to a deleted comment'
            : ofPatch?.review
              ? 'commented in a review'
              : 'commented'
        }}
        <RevisionLink v-if="ofPatch" :id="ofPatch.revision.id" lead="on" /> </ThreadComment
    ></PlainOnFailure>
    <PlainOnFailure v-for="{ comment, depth } in thread.replies" :key="comment.id" :text="comment.body">
      <ThreadComment :comment="comment" :depth="depth" :quoted="quoted" />
    </PlainOnFailure>
    <div v-if="ofPatch?.review" class="row state">
      <span :class="thread.root.resolved ? 'green' : 'yellow'">{{
        thread.root.resolved ? 'Resolved' : 'Unresolved'
      }}</span>
      <button v-if="thread.root.resolved" type="button" class="link" @click="fold">Collapse</button>
      <button
        v-else-if="mayResolve(page.actor, ofPatch)"
        type="button"
        class="link"
        title="Reply “Done” and resolve the thread"
        @click="page.run('markThreadDone', { post: thread.root.id })"
      >
        Done
      </button>
      <button v-if="mayResolve(page.actor, ofPatch)" type="button" class="link" @click="toggle">
        {{ thread.root.resolved ? 'Unresolve' : 'Resolve' }}
      </button>
    </div>
  </div>
</template>

<style scoped>
.folded {
  width: 100%;
  padding: 4px 8px;
  white-space: nowrap;
}

.state {
  padding: 4px 12px;
  border-top: 1px solid var(--line);
}
</style>
