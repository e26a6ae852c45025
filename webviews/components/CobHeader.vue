<script setup lang="ts">
import { computed, ref } from 'vue'
import { descriptionOf, statusLook } from '../../src/model/cobs/cob'
import { currentRevision, latestRevision } from '../../src/model/cobs/patch'
import { mayChangeStatus, mayEditTitle } from '../../src/model/cobs/permissions'
import { capitalise, count } from '../../src/model/text'
import type { CobView } from '../../src/protocol/views'
import { useDrafts } from '../stores/drafts'
import { usePage } from '../stores/page'
import RevisionLink from './activity/RevisionLink.vue'
import CiBadge from './controls/CiBadge.vue'
import CopyId from './controls/CopyId.vue'
import IconButton from './controls/IconButton.vue'
import PersonName from './controls/PersonName.vue'
import TimeAgo from './controls/TimeAgo.vue'
import UiIcon from './controls/UiIcon.vue'

const { view } = defineProps<{ view: CobView }>()
defineEmits<{ edit: [] }>()
const page = usePage()
const drafts = useDrafts()
const choosing = ref(false)
const transitions = {
  patch: [
    ['open', 'Mark as Open'],
    ['draft', 'Mark as Draft'],
    ['archived', 'Archive'],
  ],
  issue: [
    ['open', 'Reopen'],
    ['solved', 'Close as Solved'],
    ['closed', 'Close'],
  ],
} as const
const look = computed(() => statusLook(view.cob))
const changeable = computed(() => mayChangeStatus(view.actor, view.cob))
const latest = computed(() => page.patch && latestRevision(page.patch))
const unsent = computed(() => drafts.all.filter((entry) => entry.stored))

function setStatus(status: (typeof transitions)['patch' | 'issue'][number][0]) {
  choosing.value = false
  document.getElementById('status')?.focus()
  void page.change({ type: 'status', status })
}

function openDraft() {
  const entry = unsent.value.find(({ place }) => drafts.isAside(place)) ?? unsent.value[0]
  if (entry?.place.type === 'revision') void page.run('updatePatch')
  else if (entry) drafts.open(entry.place, entry.content)
}
</script>

<template>
  <div class="row tight">
    <h1 dir="auto">{{ view.cob.title }}</h1>
    <IconButton
      v-if="mayEditTitle(view.actor, view.cob)"
      icon="edit"
      label="Edit Title and Description"
      @click="$emit('edit')"
    />
  </div>
  <div class="row">
    <button
      v-if="changeable"
      id="status"
      type="button"
      class="chip status"
      :class="look.color"
      title="Change the Status"
      :aria-expanded="choosing"
      @click="choosing = !choosing"
    >
      <UiIcon :name="look.icon" />{{ capitalise(view.cob.status) }}<UiIcon name="chevron-down" />
    </button>
    <span v-else class="chip status" :class="look.color"
      ><UiIcon :name="look.icon" />{{ capitalise(view.cob.status) }}</span
    >
    <template v-if="choosing && changeable">
      <button
        v-for="[status, label] in transitions[view.cob.kind].filter(([to]) => to !== view.cob.status)"
        :key="status"
        type="button"
        class="chip"
        @click="setStatus(status)"
      >
        {{ label }}
      </button>
    </template>
    <CiBadge v-if="page.patch" :ci="page.ciOf(currentRevision(page.patch).head)" />
    <span v-if="view.checkout" class="chip"><UiIcon name="git-branch" />Checked out</span>
    <span v-if="view.viewed?.paths.length" class="chip"
      ><UiIcon name="eye" />{{ view.viewed.paths.length }} of {{ view.viewed.total }} viewed</span
    >
    <button v-if="unsent.length > 0" type="button" class="chip yellow" @click="openDraft">
      <UiIcon name="edit" />{{ count(unsent.length, 'unsent draft') }}
    </button>
    <CopyId :id="view.cob.id" :what="`${view.cob.kind} id`" />
  </div>
  <ul class="plain-list row quiet events">
    <li>
      Opened by <PersonName :nid="view.cob.author" /> <TimeAgo :at="descriptionOf(view.cob).at" />
      <template v-if="page.patch">
        for <bdi class="mono">{{ page.patch.targetBranch ?? view.defaultBranch }}</bdi></template
      >
      <template v-if="view.storedIn">
        in <bdi>{{ view.storedIn }}</bdi></template
      >
    </li>
    <li v-if="latest && latest.id !== view.cob.id">
      <RevisionLink :id="latest.id" lead="Updated to" /> <TimeAgo :at="latest.at" />
    </li>
    <li v-for="merge in page.patch?.status === 'merged' ? page.patch.merges : []" :key="merge.author">
      Merged by <PersonName :nid="merge.author" /> <TimeAgo :at="merge.at" />
    </li>
  </ul>
</template>

<style scoped>
.status {
  border-color: currentcolor;
  font-weight: 600;
}

.events {
  column-gap: 16px;
}
</style>
