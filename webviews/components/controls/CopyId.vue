<script setup lang="ts">
import { ref } from 'vue'
import { shortId } from '../../../src/model/ids'
import { request } from '../../host'
import UiIcon from './UiIcon.vue'

const { id, what } = defineProps<{ id: string; what: string }>()
const copied = ref(false)

async function copy() {
  await request('copy', { text: id })
  copied.value = true
  setTimeout(() => (copied.value = false), 1500)
}
</script>

<template>
  <button
    type="button"
    class="mono quiet"
    :title="`Copy ${id}`"
    :aria-label="`${copied ? 'Copied' : 'Copy'} ${what} ${shortId(id)}`"
    @click="copy"
  >
    {{ shortId(id) }}<UiIcon :name="copied ? 'check' : 'copy'" />
  </button>
</template>

<style scoped>
button {
  display: inline-flex;
  flex: none;
  align-items: center;
  gap: 3px;
}

button:hover {
  color: var(--text);
}

button .codicon[class] {
  font-size: 12px;
}
</style>
