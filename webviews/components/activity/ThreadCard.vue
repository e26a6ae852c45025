<script setup lang="ts">
import { computed } from 'vue'
import type { Thread } from '../../../src/model/discussion'
import type { PatchThread } from '../../../src/model/patch'
import { mayResolve } from '../../../src/model/permissions'
import { usePage } from '../../stores/page'
import CodeExcerpt from './CodeExcerpt.vue'
import RevisionLink from './RevisionLink.vue'
import ThreadComment from './ThreadComment.vue'

const { thread } = defineProps<{ thread: Thread | PatchThread }>()
const page = usePage()
const ofPatch = computed(() => ('revision' in thread ? thread : undefined))
const quoted = computed(() => {
  const { location, id } = thread.root
  const excerpt = location?.side === 'new' ? page.shown?.excerpts[id] : undefined
  return excerpt?.lines.length && location?.lines
    ? excerpt.lines.slice(location.lines.first - excerpt.start)
    : undefined
})
const toggle = () => page.change({ type: 'resolve', post: thread.root.id, resolved: !thread.root.resolved })
</script>

<template>
  <div class="card thread">
    <CodeExcerpt v-if="thread.root.location" :anchor="thread.root.id" :location="thread.root.location" />
    <ThreadComment :comment="thread.root" :depth="0" :quoted="quoted">
      {{
        thread.root.replyTo && ofPatch
          ? 'replied to a deleted comment'
          : ofPatch?.review
            ? 'commented in a review'
            : 'commented'
      }}
      <RevisionLink v-if="ofPatch" :id="ofPatch.revision.id" lead="on" />
    </ThreadComment>
    <ThreadComment
      v-for="{ comment, depth } in thread.replies"
      :key="comment.id"
      :comment="comment"
      :depth="depth"
      :quoted="quoted"
    />
    <div v-if="ofPatch?.review" class="row state">
      <span :class="thread.root.resolved ? 'green' : 'yellow'">{{
        thread.root.resolved ? 'Resolved' : 'Unresolved'
      }}</span>
      <button v-if="mayResolve(page.actor, ofPatch)" type="button" class="link" @click="toggle">
        {{ thread.root.resolved ? 'Unresolve' : 'Resolve' }}
      </button>
    </div>
  </div>
</template>

<style scoped>
.state {
  padding: 4px 12px;
  border-top: 1px solid var(--line);
}
</style>
