<script setup lang="ts">
import { ref } from 'vue'
import { request } from '../../host'
import { usePage } from '../../stores/page'

const page = usePage()
const trying = ref(false)

async function retry() {
  trying.value = true
  await page.attempt('read it again', () => request('retry', {}))
  trying.value = false
}
</script>

<template>
  <button type="button" class="link" @click="retry">{{ trying ? 'Retrying…' : 'Retry' }}</button>
</template>
