<script setup lang="ts">
import UiIcon from '../controls/UiIcon.vue'

const looks = {
  good: { icon: 'check', color: 'green' },
  bad: { icon: 'error', color: 'red' },
  open: { icon: 'warning', color: 'yellow' },
  plain: { icon: 'info', color: 'gray' },
}
defineProps<{ tone: keyof typeof looks; icon?: string | undefined }>()
</script>

<template>
  <li class="line">
    <UiIcon :name="icon ?? looks[tone].icon" :class="looks[tone].color" />
    <div class="grow row words">
      <div class="text"><slot /></div>
      <div v-if="$slots['cure']" class="row words"><slot name="cure" /></div>
    </div>
  </li>
</template>

<style scoped>
.line {
  display: flex;
  align-items: start;
  gap: 8px;
  padding: 2px 0;
}

.line > .codicon {
  margin-top: 2px;
}

.text {
  overflow-wrap: anywhere;
}

.words {
  gap: 0 16px;
}
</style>
