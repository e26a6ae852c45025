<script setup lang="ts">
import { computed, ref, useTemplateRef } from 'vue'
import { descriptionOf } from '../../src/model/cobs/cob'
import { mayEditDescription } from '../../src/model/cobs/permissions'
import { capitalise } from '../../src/model/text'
import type { CobView } from '../../src/protocol/views'
import { request } from '../host'
import { usePage } from '../stores/page'
import ActivityPanel from './activity/ActivityPanel.vue'
import PostBody from './activity/PostBody.vue'
import MergedBox from './box/MergedBox.vue'
import ReadinessBox from './box/ReadinessBox.vue'
import CobHeader from './CobHeader.vue'
import IconButton from './controls/IconButton.vue'
import PersonName from './controls/PersonName.vue'
import PlainOnFailure from './controls/PlainOnFailure.vue'
import PatchActions from './PatchActions.vue'
import RevisionPanel from './revision/RevisionPanel.vue'

const { view } = defineProps<{ view: CobView }>()
const page = usePage()
const description = useTemplateRef<{ edit(): void }>('description')
const tabs = ['activity', 'revision'] as const

const narrowScreen = matchMedia('(width < 640px)')
const narrow = ref(narrowScreen.matches)
narrowScreen.addEventListener('change', ({ matches }) => (narrow.value = matches))
const tabbed = computed(() => narrow.value && page.patch !== undefined)

function switchTab() {
  page.tab = page.tab === 'activity' ? 'revision' : 'activity'
  document.getElementById(`tab-${page.tab}`)?.focus()
}
</script>

<template>
  <div class="stack page">
    <CobHeader :view="view" @edit="description?.edit()" />
    <MergedBox v-if="page.patch" :view="view" :patch="page.patch" />
    <ReadinessBox v-if="page.patch && page.revision" :view="view" :patch="page.patch" :revision="page.revision" />
    <PatchActions v-if="page.patch" :view="view" :patch="page.patch" />

    <section :id="`post-${view.cob.id}`" class="card padded stack" aria-labelledby="description-heading">
      <h2 id="description-heading" class="unseen">Description</h2>
      <PlainOnFailure :text="descriptionOf(view.cob).body">
        <PostBody
          ref="description"
          noun="Description"
          when-empty="No description."
          :post="descriptionOf(view.cob)"
          :title="view.cob.title"
          :editable="mayEditDescription(view.actor, descriptionOf(view.cob))"
          :may-be-empty="view.cob.kind === 'patch'"
      /></PlainOnFailure>
    </section>

    <div class="row triage">
      <div v-if="view.cob.labels.length > 0 || view.actor.isDelegate" class="row" role="group" aria-label="Labels">
        <span class="quiet">{{ view.cob.labels.length > 0 ? 'Labels' : 'No labels' }}</span>
        <bdi v-for="label in view.cob.labels" :key="label" class="chip">{{ label }}</bdi>
        <IconButton v-if="view.actor.isDelegate" icon="tag" label="Edit Labels" @click="page.run('editLabels')" />
      </div>
      <div
        v-if="view.cob.assignees.length > 0 || view.actor.isDelegate"
        class="row"
        role="group"
        aria-label="Assignees"
      >
        <span class="quiet">{{ view.cob.assignees.length > 0 ? 'Assignees' : 'No assignees' }}</span>
        <PersonName v-for="nid in view.cob.assignees" :key="nid" :nid="nid" />
        <IconButton
          v-if="view.actor.isDelegate"
          icon="person-add"
          label="Edit Assignees"
          @click="page.run('editAssignees')"
        />
      </div>
      <div v-if="view.mentions.length > 0" class="row" role="group" aria-label="Patches that mention it">
        <span class="quiet">Mentioned in</span>
        <button
          v-for="{ id, title, status } in view.mentions"
          :key="id"
          type="button"
          class="link"
          @click="page.attempt('open the patch', () => request('openReference', { word: id }))"
        >
          {{ title }} ({{ status }})
        </button>
      </div>
    </div>

    <div v-if="tabbed" class="row tabs" role="tablist" @keydown.left.right.prevent="switchTab">
      <button
        v-for="tab in tabs"
        :id="`tab-${tab}`"
        :key="tab"
        type="button"
        role="tab"
        aria-controls="panels"
        :aria-selected="page.tab === tab"
        :tabindex="page.tab === tab ? 0 : -1"
        @click="page.tab = tab"
      >
        {{ capitalise(tab) }}
      </button>
    </div>
    <div
      id="panels"
      :class="{ columns: page.patch && !tabbed }"
      :role="tabbed ? 'tabpanel' : undefined"
      :aria-labelledby="tabbed ? `tab-${page.tab}` : undefined"
    >
      <ActivityPanel v-show="!tabbed || page.tab === 'activity'" :view="view" />
      <RevisionPanel
        v-if="page.patch && page.revision"
        v-show="!tabbed || page.tab === 'revision'"
        :patch="page.patch"
        :revision="page.revision"
      />
    </div>
  </div>
</template>

<style scoped>
.page {
  gap: 10px;
}

.triage {
  column-gap: 24px;
}

#panels {
  margin-top: 6px;
}

.columns {
  display: grid;
  grid-template-columns: minmax(0, 1fr) clamp(240px, 36%, 400px);
  align-items: start;
  gap: 28px;
}

.tabs {
  gap: 20px;
  border-bottom: 1px solid var(--line);
}

.tabs button {
  padding: 6px 0;
  border-bottom: 2px solid transparent;
}

.tabs [aria-selected='true'] {
  border-bottom-color: var(--vscode-focusBorder);
  font-weight: 600;
}
</style>
