<script setup lang="ts">
import { computed } from 'vue'
import { didOf } from '../../../src/model/ids'
import { usePage } from '../../stores/page'

const { nid } = defineProps<{ nid: string }>()
const page = usePage()
const name = computed(() => page.nameOf(nid))
</script>

<template>
  <bdi :title="didOf(nid)">{{ name }}</bdi>
</template>

<style scoped>
bdi {
  color: var(--text);
  font-weight: 600;
}
</style>
