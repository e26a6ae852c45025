<script setup lang="ts">
import { describeProgress, type Progress } from '../../src/model/operations/progress'
import { usePage } from '../stores/page'
import UiButton from './controls/UiButton.vue'

defineProps<{ progress: Progress }>()
const page = usePage()
</script>

<template>
  <div class="notice yellow row">
    <div class="grow words">
      <strong>{{ progress.heading }}</strong>
      <div v-for="line of describeProgress(progress)" :key="line">{{ line }}</div>
    </div>
    <UiButton primary @click="page.run('finishWrite', { operation: progress.id })">Finish</UiButton>
    <UiButton @click="page.run('giveUpWrite', { operation: progress.id })">Give Up</UiButton>
  </div>
</template>

<style scoped>
.words {
  flex-basis: 20em;
}
</style>
