<script setup lang="ts">
import { limits } from '../../../src/model/limits'

/** A text that cannot be formatted, with the reason. */
defineProps<{ text: string; reason: string }>()
</script>

<template>
  <p class="notice yellow">
    <span>{{ reason }}</span>
  </p>
  <pre v-if="text" class="mono" dir="auto" tabindex="0">{{
    text.length > limits.commentCharacters ? text.slice(0, limits.commentCharacters / 10) : text
  }}</pre>
</template>

<style scoped>
pre {
  max-height: 20em;
  overflow: auto;
  white-space: pre-wrap;
  overflow-wrap: anywhere;
}
</style>
