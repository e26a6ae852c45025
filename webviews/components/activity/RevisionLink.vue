<script setup lang="ts">
import { computed } from 'vue'
import { findRevision, revisionNumber } from '../../../src/model/cobs/patch'
import { truncate } from '../../../src/model/text'
import { usePage } from '../../stores/page'

/** Says nothing while the patch has only one revision. The dot parts its number from the time that follows. */
const { id } = defineProps<{ id: string; lead?: string }>()
const page = usePage()
const number = computed(() => (page.patch && page.patch.revisions.length > 1 ? revisionNumber(page.patch, id) : 0))
const note = computed(() => truncate((page.patch && findRevision(page.patch, id)?.body) ?? '', 200))
</script>

<template>
  <span v-if="number > 0">
    {{ lead }}
    <button type="button" class="link" :title="note" @click="page.showRevision(id)">revision {{ number }}</button>
    ·
  </span>
</template>
