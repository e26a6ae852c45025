<script setup lang="ts">
import { ciLooks, describeCi, type Ci } from '../../../src/model/ci'
import UiIcon from './UiIcon.vue'

defineProps<{ ci: Ci; compact?: boolean }>()
</script>

<template>
  <span
    class="ci"
    :class="[ci.untrusted ? 'gray' : ciLooks[ci.state].color, { chip: !compact }]"
    :title="describeCi(ci)"
  >
    <UiIcon :name="ci.untrusted ? 'question' : ciLooks[ci.state].icon" />
    <span :class="{ unseen: compact }">{{ describeCi(ci) }}</span>
  </span>
</template>

<style scoped>
.ci {
  position: relative;
  display: inline-flex;
}
</style>
