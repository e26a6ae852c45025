<script setup lang="ts">
import { computed } from 'vue'
import { activityOf } from '../../../src/model/cobs/activity'
import { findPost } from '../../../src/model/cobs/cob'
import { isActive, reviewBy } from '../../../src/model/cobs/patch'
import { placeKey } from '../../../src/model/drafts/place'
import type { CobView } from '../../../src/protocol/views'
import { useDrafts } from '../../stores/drafts'
import { usePage } from '../../stores/page'
import PartProblem from '../controls/PartProblem.vue'
import UiButton from '../controls/UiButton.vue'
import LooseDraft from '../writing/LooseDraft.vue'
import ActivityList from './ActivityList.vue'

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
const pendingOn = computed(() =>
  drafts.all.flatMap(({ place }) => (place.type === 'inline' && place.pending ? place.revision : [])),
)
/** The selected revision, unless the pending comments are all on another. */
const reviewed = computed(
  () =>
    [page.revision, ...(page.patch?.revisions ?? [])].find(
      (revision) => revision && pendingOn.value.includes(revision.id),
    ) ?? page.revision,
)

function review() {
  if (!reviewed.value) return
  const earlier = reviewBy(reviewed.value, view.actor.nid)
  drafts.open({ type: 'review', revision: reviewed.value.id }, { text: earlier?.body ?? '', verdict: earlier?.verdict })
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
        v-if="page.patch && (isActive(page.patch) || pendingOn.length > 0)"
        icon="checklist"
        :primary="pendingOn.length > 0"
        @click="review"
      >
        {{ pendingOn.length > 0 ? `Finish Review (${pendingOn.length})` : 'Review' }}
      </UiButton>
    </div>
    <PartProblem part="history" what="read the changes of title, status, labels and assignees" />
    <PartProblem part="excerpts" what="read the code that the threads are about" />
    <PartProblem part="suggestions" what="tell whether the suggestions still fit" />
    <LooseDraft v-for="entry in loose" :key="placeKey(entry.place)" :entry="entry" />
    <ActivityList :events="events" />
    <p v-if="events.length === 0" class="quiet">No one has commented yet.</p>
  </section>
</template>

<style scoped>
.activity {
  gap: 12px;
}
</style>
