<script setup lang="ts">
import { onMounted, onUnmounted, ref, watchEffect } from 'vue'
import type { Activity } from '../../../src/model/cobs/activity'
import { restored, saveState } from '../../host'
import { useLinked } from '../../stores/linked'
import PlainOnFailure from '../controls/PlainOnFailure.vue'
import ActivityItem from './ActivityItem.vue'

const { events } = defineProps<{ events: readonly Activity[] }>()

// The newest are drawn at once and the rest a few at a time, so that the page opens fast and Find still sees all.
const step = 15
const drawn = ref(step)
const linked = useLinked()
watchEffect(() => {
  if (linked.post !== undefined) drawn.value = Infinity
})
let scrollRestored = false
let timer: ReturnType<typeof setTimeout> | undefined

function wordsOf(event: Activity): string {
  if (event.type === 'thread') return event.thread.root.body
  if (event.type === 'review') return event.review.body
  return event.type === 'revision' ? event.revision.body : ''
}

function saveScroll() {
  saveState({ scroll: scrollY })
}

function drawMore() {
  const complete = drawn.value >= events.length
  const wanted = restored.scroll ?? 0
  if (!scrollRestored && (complete || document.body.scrollHeight >= wanted + innerHeight)) {
    scrollRestored = true
    if (scrollY === 0) scrollTo(0, wanted)
    addEventListener('scrollend', saveScroll)
  }
  drawn.value = complete ? Infinity : drawn.value + step
  if (!complete) timer = setTimeout(drawMore, 25)
}

// The revision's details arrive first, unless the reader was further down.
onMounted(() => (timer = setTimeout(drawMore, restored.scroll ? 0 : 500)))
onUnmounted(() => {
  clearTimeout(timer)
  removeEventListener('scrollend', saveScroll)
})
</script>

<template>
  <ol
    v-if="events.length > 0"
    class="plain-list"
    :class="{ lazy: linked.post === undefined }"
    aria-label="Timeline, newest first"
    :aria-busy="drawn < events.length"
  >
    <PlainOnFailure v-for="event in events.slice(0, drawn)" :key="event.key" tag="li" :text="wordsOf(event)"
      ><ActivityItem :event="event"
    /></PlainOnFailure>
  </ol>
</template>

<style scoped>
ol > :deep(li) {
  margin-bottom: 12px;
}

/* Guessed heights would make a link to a comment miss it. */
ol.lazy > :deep(li) {
  content-visibility: auto;
  contain-intrinsic-size: auto 80px;
}
</style>
