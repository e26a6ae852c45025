<script setup lang="ts">
import { usePage } from '../../stores/page'

defineProps<{ posts: readonly string[] }>()
const page = usePage()
</script>

<template>
  <span v-if="posts.some((id) => page.unseen.has(id))" class="chip new" title="New since your last review or comment"
    >New</span
  >
</template>

<style scoped>
.new {
  margin-left: 6px;
  border-color: currentcolor;
  color: var(--blue);
  line-height: 1.3;
}
</style>
