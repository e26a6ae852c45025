<script setup lang="ts">
import { useDrafts, type Entry } from '../../stores/drafts'
import UiButton from '../controls/UiButton.vue'

const { entry, current } = defineProps<{ entry: Entry; current: { text: string; title?: string | undefined } }>()
const drafts = useDrafts()

/** A field that this edit left alone takes the other person's change. */
function keepMine() {
  const { text, title, original } = entry.content
  void drafts.save(entry, {
    text: text === original?.text ? current.text : text,
    title: title === original?.title ? current.title : title,
    original: current,
  })
}
</script>

<template>
  <div class="notice yellow stack" role="alert">
    <span>This was changed while you were editing. Your version is above. The other one reads:</span>
    <pre dir="auto">{{ [current.title, current.text].filter(Boolean).join('\n\n') }}</pre>
    <div><UiButton @click="keepMine">Keep My Version</UiButton></div>
  </div>
</template>

<style scoped>
pre {
  margin: 0;
  font: inherit;
  white-space: pre-wrap;
}
</style>
