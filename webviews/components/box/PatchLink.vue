<script setup lang="ts">
import { describeNeighbour, type Neighbour } from '../../../src/model/merging/landing'
import { request } from '../../host'
import { usePage } from '../../stores/page'

const { patch } = defineProps<{ patch: Neighbour }>()
const page = usePage()
const open = () => page.attempt('open the patch', () => request('openReference', { word: patch.id }))
</script>

<template>
  <span
    ><button type="button" class="link" @click="open">
      <bdi>{{ patch.title }}</bdi>
    </button>
    ({{ describeNeighbour(patch) }})</span
  >
</template>
