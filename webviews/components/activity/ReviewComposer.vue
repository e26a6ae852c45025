<script setup lang="ts">
import { computed, useId } from 'vue'
import { currentRevision, reviewBy, revisionNumber, type Patch, type Revision } from '../../../src/model/cobs/patch'
import { heldForReview } from '../../../src/model/drafts/place'
import { revisionsToJudge } from '../../../src/model/review/verdicts'
import { count, listOf } from '../../../src/model/text'
import { useDrafts, type Entry } from '../../stores/drafts'
import { usePage } from '../../stores/page'
import DraftSlot from '../writing/DraftSlot.vue'
import TextComposer from '../writing/TextComposer.vue'

/** The verdict and the summary. It always names the revision that they go on. */
const { entry, patch, revision } = defineProps<{ entry: Entry; patch: Patch; revision: Revision }>()
const page = usePage()
const drafts = useDrafts()
const group = useId()
const verdicts = [
  { value: 'accept', label: 'Accept' },
  { value: 'reject', label: 'Reject' },
  { value: undefined, label: 'No verdict' },
] as const

const numberOf = ({ id }: Revision) => revisionNumber(patch, id)
const held = computed(() => heldForReview(patch, drafts.all).map(({ place }) => place.revision))
const others = computed(() => revisionsToJudge(patch, revision, held.value).filter(({ id }) => id !== revision.id))
const earlier = computed(() => reviewBy(revision, page.actor.nid))
const heading = computed(() => {
  const comments = held.value.length > 0 ? `, with ${count(held.value.length, 'pending comment')}` : ''
  return `Your review of revision ${numberOf(revision)}${comments}`
})
const doubt = computed(() => {
  const latest = currentRevision(patch)
  const elsewhere = others.value.filter(({ id }) => held.value.includes(id)).map((one) => `revision ${numberOf(one)}`)
  return [
    latest.id !== revision.id && `The latest revision is now revision ${numberOf(latest)}.`,
    elsewhere.length > 0 && `You wrote pending comments on ${listOf(elsewhere)}, and they are sent too.`,
    `Your verdict goes on revision ${numberOf(revision)}.`,
  ]
    .filter(Boolean)
    .join(' ')
})
</script>

<template>
  <DraftSlot :entry="entry">
    <div class="card padded stack">
      <span class="quiet">{{ heading }}</span>
      <TextComposer
        :entry="entry"
        label="Review summary"
        :action="earlier ? 'Update Review' : 'Submit Review'"
        :optional="entry.content.verdict !== undefined"
      >
        <div class="row verdicts" role="radiogroup" aria-label="Verdict">
          <label v-for="{ value, label } in verdicts" :key="label" class="row tight">
            <input
              type="radio"
              :name="group"
              :checked="entry.content.verdict === value"
              :disabled="entry.sending"
              @change="drafts.setVerdict(entry, value)"
            />{{ label }}
          </label>
        </div>
        <p v-if="others.length > 0" class="notice row yellow" role="status">
          <span>{{ doubt }}</span>
          <button
            v-for="other in others"
            :key="other.id"
            type="button"
            class="link"
            :disabled="entry.sending"
            @click="drafts.move(entry, { type: 'review', revision: other.id })"
          >
            Review Revision {{ numberOf(other) }} Instead
          </button>
        </p>
        <p v-if="earlier?.verdict && earlier.verdict !== entry.content.verdict" class="quiet">
          This replaces your {{ earlier.verdict === 'accept' ? 'acceptance' : 'rejection' }} of revision
          {{ numberOf(revision) }}.
        </p>
      </TextComposer>
    </div>
  </DraftSlot>
</template>

<style scoped>
.verdicts {
  column-gap: 16px;
}

input,
p {
  margin: 0;
}
</style>
