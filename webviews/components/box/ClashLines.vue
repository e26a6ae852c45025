<script setup lang="ts">
import { computed, ref } from 'vue'
import { count, listOf } from '../../../src/model/text'
import { usePage } from '../../stores/page'
import RetryLink from '../controls/RetryLink.vue'
import BoxLine from './BoxLine.vue'
import PatchLink from './PatchLink.vue'

const page = usePage()
const showsAll = ref(false)
const found = computed(() => page.shown?.clashes?.found ?? [])
const shown = computed(() => (showsAll.value || found.value.length <= 4 ? found.value : found.value.slice(0, 3)))
</script>

<template>
  <BoxLine v-for="{ patch, files } in shown" :key="patch.id" tone="plain" icon="git-compare">
    Would conflict with <PatchLink :patch="patch" /> over <bdi>{{ listOf(files, 3) }}</bdi>
  </BoxLine>
  <BoxLine v-if="shown.length < found.length" tone="plain" icon="git-compare">
    Would conflict with {{ found.length - shown.length }} more open patches
    <template #cure><button type="button" class="link" @click="showsAll = true">Show All</button></template>
  </BoxLine>
  <BoxLine v-if="page.shown?.clashes?.untried" tone="plain">
    It was not compared with {{ count(page.shown.clashes.untried, 'older patch', 'older patches') }} to the same files
  </BoxLine>
  <BoxLine v-if="page.problems.beyond && !page.problems.box" tone="open">
    Could not compare it with the other patches. {{ page.problems.beyond }}
    <template #cure><RetryLink /></template>
  </BoxLine>
</template>
