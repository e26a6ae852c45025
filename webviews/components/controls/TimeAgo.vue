<script setup lang="ts">
import { computed } from 'vue'
import { ago, dateOf, fullDate } from '../../../src/model/time'
import { usePage } from '../../stores/page'

const { at } = defineProps<{ at: number }>()
const page = usePage()
const text = computed(() => ago(at, page.now))
</script>

<template>
  <time class="quiet" :datetime="dateOf(at).toISOString()" :title="fullDate(at)">{{ text }}</time>
</template>
