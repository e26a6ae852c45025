<script setup lang="ts">
import { computed } from 'vue'
import { describeFileLine, type LogProblem } from '../../../src/model/ci/log-problem'
import { truncate } from '../../../src/model/text'
import { request } from '../../host'
import { usePage } from '../../stores/page'

const { commit, run } = defineProps<{ commit: string; run: string }>()
const page = usePage()
const errors = computed(() => page.shown?.firstErrors?.[run] ?? [])

function open({ path, line, column }: LogProblem) {
  void page.attempt('open the file', () => request('openSpot', { commit, path, line, column }))
}
</script>

<template>
  <ul v-if="errors.length > 0" class="plain-list errors" aria-label="First errors">
    <li v-for="(error, index) in errors" :key="index">
      <button type="button" class="link" title="Go to the Line" @click="open(error)">
        <span class="mono">{{ describeFileLine(error) }}</span>{{ ' ' }}<bdi>{{ truncate(error.message, 160) }}</bdi>
      </button>
    </li>
  </ul>
</template>

<style scoped>
.errors {
  margin: 0 0 4px 20px;
}

button {
  min-height: 24px;
  text-align: start;
  overflow-wrap: anywhere;
}

bdi {
  color: var(--text);
}
</style>
