<script setup lang="ts">
import { computed } from 'vue'
import { findRevision, revisionNumber } from '../../../src/model/cobs/patch'
import type { Entry } from '../../stores/drafts'
import { usePage } from '../../stores/page'
import CodeExcerpt from '../activity/CodeExcerpt.vue'
import DraftSlot from './DraftSlot.vue'
import TextComposer from './TextComposer.vue'

/** A draft that no post on the page holds: a new comment, a comment on code, or one whose post is gone. */
const { entry } = defineProps<{ entry: Entry }>()
const page = usePage()

const revisionId = computed(() => ('revision' in entry.place ? entry.place.revision : undefined))
const revision = computed(() => page.patch && findRevision(page.patch, revisionId.value))
const words = computed(() => {
  const { place } = entry
  const on =
    page.patch && revision.value && page.patch.revisions.length > 1
      ? ` on revision ${revisionNumber(page.patch, revision.value.id)}`
      : ''
  if (place.type === 'edit' && page.patch && findRevision(page.patch, place.post)) {
    return {
      heading: `Your edit of revision ${revisionNumber(page.patch, place.post)}`,
      label: 'Description',
      action: 'Save',
    }
  }
  if (!('revision' in place) || (page.patch && !revision.value))
    return {
      heading:
        'This draft cannot be sent, because what it replies to or edits has been deleted. You can still copy its text.',
      label: 'Draft',
    }
  if (place.type === 'inline' && place.pending)
    return { heading: `Pending${on}. It is sent when you submit your review.`, label: 'Pending comment' }
  return { heading: `Your comment${on}`, label: 'Comment', action: 'Add Comment' }
})
</script>

<template>
  <DraftSlot :entry="entry">
    <div class="card">
      <CodeExcerpt v-if="entry.place.type === 'inline'" :anchor="entry.place.box" :location="entry.place.location" />
      <div class="padded stack">
        <span class="quiet">{{ words.heading }}</span>
        <TextComposer :entry="entry" :label="words.label" :action="words.action" />
      </div>
    </div>
  </DraftSlot>
</template>
