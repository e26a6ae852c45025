<script setup lang="ts">
import { onErrorCaptured, ref, watch } from 'vue'
import { messageOf } from '../../../src/model/failure'
import PlainText from './PlainText.vue'

/** Keeps a failure to draw what is inside from the rest of the page, and shows its `text` plain instead. */
const { text, tag = 'div' } = defineProps<{ text: string; tag?: string }>()
const reason = ref<string>()

onErrorCaptured((error) => {
  reason.value = messageOf(error)
  return false
})
watch(
  () => text,
  () => (reason.value = undefined),
)
</script>

<template>
  <slot v-if="reason === undefined" />
  <component :is="tag" v-else><PlainText :text="text" :reason="`This could not be drawn. ${reason}`" /></component>
</template>
