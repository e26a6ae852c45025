<script setup lang="ts">
import { computed, ref, watch } from 'vue'
import { describeAnnouncement } from '../../src/model/network/announcement'
import { useDrafts } from '../stores/drafts'
import { usePage } from '../stores/page'
import IconButton from './controls/IconButton.vue'
import UiButton from './controls/UiButton.vue'
import UnfinishedWrite from './UnfinishedWrite.vue'

const page = usePage()
const drafts = useDrafts()
const announcement = computed(() => page.shown?.announcement ?? { type: 'idle' as const })

/** A success is worth a word only to someone who saw it pending, and only for a moment. */
const justAnnounced = ref(false)
watch(
  () => announcement.value.type,
  (now, before) => {
    justAnnounced.value = now === 'announced' && before !== 'idle'
    if (justAnnounced.value) setTimeout(() => (justAnnounced.value = false), 5000)
  },
)
</script>

<template>
  <div class="notices stack" role="status">
    <div v-if="page.failure" class="notice red row">
      <span class="grow">{{ page.failure.text }}</span>
      <UiButton @click="page.failure.retry">Retry</UiButton>
      <IconButton icon="close" label="Dismiss" @click="page.failure = undefined" />
    </div>
    <UnfinishedWrite v-for="progress of drafts.unfinished" :key="progress.id" :progress="progress" />
    <div v-if="drafts.problem" class="notice red">
      <span
        >Drafts cannot be saved to disk ({{ drafts.problem }}). They are kept for as long as this window stays
        open.</span
      >
    </div>
    <div v-if="drafts.discarded" class="notice gray row">
      <span class="grow">The draft was discarded.</span>
      <UiButton @click="drafts.undoDiscard">Undo</UiButton>
      <IconButton icon="close" label="Dismiss" @click="drafts.discarded = undefined" />
    </div>
    <div v-if="announcement.type === 'local'" class="notice yellow row">
      <span class="grow">{{ describeAnnouncement(announcement) }}</span>
      <UiButton v-if="announcement.cause === 'node-stopped'" @click="page.run('startNode')">Start Node</UiButton>
      <UiButton @click="page.run('announce')">Retry</UiButton>
    </div>
    <div
      v-else-if="announcement.type === 'announcing' || justAnnounced"
      class="notice"
      :class="justAnnounced ? 'green' : 'gray'"
    >
      <span>{{ describeAnnouncement(announcement) }}</span>
    </div>
  </div>
</template>

<style scoped>
.notices {
  position: sticky;
  bottom: 8px;
  gap: 4px;
  margin-top: 12px;
}
</style>
