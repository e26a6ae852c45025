<script setup lang="ts">
import { useBox } from '../../stores/box'

const actions = useBox()
</script>

<template>
  <button type="button" class="link" :disabled="actions.working !== undefined"><slot /></button>
</template>
