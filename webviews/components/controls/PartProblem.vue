<script setup lang="ts">
import type { Part } from '../../../src/protocol/messages'
import { usePage } from '../../stores/page'
import RetryLink from './RetryLink.vue'

/** Says why a part of the page could not be read, if so. `what` completes "Could not …". */
defineProps<{ part: Part; what: string }>()
const page = usePage()
</script>

<template>
  <div v-if="page.problems[part] !== undefined" class="notice yellow row">
    <span>Could not {{ what }}: {{ page.problems[part] }}</span>
    <RetryLink />
  </div>
</template>
