<script setup lang="ts">
import UiIcon from './UiIcon.vue'

defineProps<{ icon: string; label: string }>()
</script>

<template>
  <button type="button" :aria-label="label" :title="label"><UiIcon :name="icon" /></button>
</template>

<style scoped>
button {
  display: inline-flex;
  flex: none;
  padding: 4px;
  border-radius: 4px;
  color: var(--vscode-icon-foreground);
}

button:hover,
button[aria-pressed='true'] {
  background: var(--vscode-toolbar-hoverBackground);
}
</style>
