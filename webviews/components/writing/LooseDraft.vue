<script setup lang="ts">
import { computed, useId } from 'vue'
import { findRevision, reviewBy, revisionNumber } from '../../../src/model/cobs/patch'
import { count } from '../../../src/model/text'
import { useDrafts, type Entry } from '../../stores/drafts'
import { usePage } from '../../stores/page'
import CodeExcerpt from '../activity/CodeExcerpt.vue'
import DraftSlot from './DraftSlot.vue'
import TextComposer from './TextComposer.vue'

/** A draft that no post on the page holds: a new comment, a review, a comment on code, or one whose post is gone. */
const { entry } = defineProps<{ entry: Entry }>()
const page = usePage()
const drafts = useDrafts()
const group = useId()
const verdicts = [
  { value: 'accept', label: 'Accept' },
  { value: 'reject', label: 'Reject' },
  { value: undefined, label: 'No verdict' },
] as const

const revisionId = computed(() => ('revision' in entry.place ? entry.place.revision : undefined))
const revision = computed(() => page.patch && findRevision(page.patch, revisionId.value))
const pending = computed(
  () =>
    drafts.all.filter(({ place }) => place.type === 'inline' && place.pending && place.revision === revisionId.value)
      .length,
)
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
  if (place.type === 'review') {
    const action = revision.value && reviewBy(revision.value, page.actor.nid) ? 'Update Review' : 'Submit Review'
    return {
      heading: `Your review${on}${pending.value > 0 ? `, with ${count(pending.value, 'pending comment')}` : ''}`,
      label: 'Review summary',
      action,
    }
  }
  if (place.type === 'inline' && place.pending)
    return { heading: `Pending${on}: sent with your review`, label: 'Pending comment' }
  return { heading: `Your comment${on}`, label: 'Comment', action: 'Add Comment' }
})
</script>

<template>
  <DraftSlot :entry="entry">
    <div class="card">
      <CodeExcerpt v-if="entry.place.type === 'inline'" :anchor="entry.place.box" :location="entry.place.location" />
      <div class="padded stack">
        <span class="quiet">{{ words.heading }}</span>
        <TextComposer
          :entry="entry"
          :label="words.label"
          :action="words.action"
          :optional="entry.content.verdict !== undefined"
        >
          <div v-if="entry.place.type === 'review'" class="row verdicts" role="radiogroup" aria-label="Verdict">
            <label v-for="{ value, label } in verdicts" :key="label" class="row tight">
              <input
                type="radio"
                :name="group"
                :checked="entry.content.verdict === value"
                @change="drafts.save(entry, { verdict: value })"
              />{{ label }}
            </label>
          </div>
        </TextComposer>
      </div>
    </div>
  </DraftSlot>
</template>

<style scoped>
.verdicts {
  column-gap: 16px;
}

input {
  margin: 0;
}
</style>
