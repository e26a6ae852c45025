<script setup lang="ts">
import { ciLook, describeCi, type Ci } from '../../../src/model/ci/ci'
import UiIcon from './UiIcon.vue'

defineProps<{ ci: Ci; compact?: boolean }>()
</script>

<template>
  <span class="ci" :class="[ciLook(ci).color, { chip: !compact }]" :title="describeCi(ci)">
    <UiIcon :name="ciLook(ci).icon" />
    <span :class="{ unseen: compact }">{{ describeCi(ci) }}</span>
  </span>
</template>

<style scoped>
.ci {
  position: relative;
  display: inline-flex;
}
</style>
