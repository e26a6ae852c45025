<script setup lang="ts">
import { computed } from 'vue'
import { activityOf } from '../../../src/model/cobs/activity'
import { findPost } from '../../../src/model/cobs/cob'
import { findRevision, isActive, reviewBy } from '../../../src/model/cobs/patch'
import { heldForReview, placeKey } from '../../../src/model/drafts/place'
import type { CobView } from '../../../src/protocol/views'
import { useDrafts, type Entry } from '../../stores/drafts'
import { usePage } from '../../stores/page'
import PartProblem from '../controls/PartProblem.vue'
import UiButton from '../controls/UiButton.vue'
import LooseDraft from '../writing/LooseDraft.vue'
import ActivityList from './ActivityList.vue'
import ReviewComposer from './ReviewComposer.vue'

const { view } = defineProps<{ view: CobView }>()
const page = usePage()
const drafts = useDrafts()

const events = computed(() => {
  const heads = new Set(page.patch?.revisions.map(({ head }) => head))
  return activityOf(
    view.cob,
    view.changes,
    [...heads].flatMap((head) => view.ci[head]?.runs ?? []),
  )
})

const loose = computed(() =>
  drafts.all.filter(({ place }) => {
    if (place.type === 'revision' || place.type === 'new') return false
    if (place.type !== 'reply' && place.type !== 'edit') return true
    const found = findPost(view.cob, place.post)
    return !found || (found.type === 'revision' && ![view.cob.id, page.revision?.id].includes(place.post))
  }),
)
const held = computed(() => (page.patch ? heldForReview(page.patch, drafts.all).length : 0))
const judgedIn = ({ place }: Entry) =>
  place.type === 'review' && page.patch ? findRevision(page.patch, place.revision) : undefined

function review() {
  if (!page.revision) return
  const earlier = reviewBy(page.revision, view.actor.nid)
  drafts.open({ type: 'review', revision: page.revision.id }, { text: earlier?.body ?? '', verdict: earlier?.verdict })
}
</script>

<template>
  <section class="stack activity" aria-labelledby="activity-heading">
    <div class="row">
      <h2 id="activity-heading" class="grow">Activity</h2>
      <UiButton
        icon="comment"
        @click="drafts.open({ type: 'comment', revision: page.revision?.id ?? view.cob.id }, { text: '' })"
        >Comment</UiButton
      >
      <UiButton
        v-if="page.patch && (isActive(page.patch) || held > 0)"
        icon="checklist"
        :primary="held > 0"
        @click="review"
      >
        {{ held > 0 ? `Finish Review (${held})` : 'Review' }}
      </UiButton>
    </div>
    <PartProblem part="history" what="read the changes of title, status, labels and assignees" />
    <PartProblem part="excerpts" what="read the code that the threads are about" />
    <PartProblem part="suggestions" what="tell whether the suggestions still fit" />
    <template
      v-for="{ entry, revision } in loose.map((one) => ({ entry: one, revision: judgedIn(one) }))"
      :key="placeKey(entry.place)"
    >
      <ReviewComposer v-if="revision && page.patch" :entry="entry" :patch="page.patch" :revision="revision" />
      <LooseDraft v-else :entry="entry" />
    </template>
    <ActivityList :events="events" />
    <p v-if="events.length === 0" class="quiet">No one has commented yet.</p>
  </section>
</template>

<style scoped>
.activity {
  gap: 12px;
}
</style>
