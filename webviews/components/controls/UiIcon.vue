<script setup lang="ts">
defineProps<{ name: string }>()
</script>

<template>
  <span class="codicon" :class="`codicon-${name}`" aria-hidden="true" />
</template>
