<script setup lang="ts">
import { ref } from 'vue'
import { request } from '../../host'
import { usePage } from '../../stores/page'

/** A commit message, which the host keeps as it is typed. `commit` is an id, or `new`. */
const { commit, initial } = defineProps<{ commit: string; initial: string; label: string }>()
defineEmits<{ submit: [] }>()
const page = usePage()
const text = ref(initial)

function keep() {
  void page.attempt('keep the message', () => request('typeMessage', { commit, text: text.value }))
}
</script>

<template>
  <textarea
    v-model="text"
    class="mono"
    dir="auto"
    rows="3"
    :aria-label="label"
    :placeholder="label"
    @input="keep"
    @keydown.ctrl.enter.prevent="$emit('submit')"
    @keydown.meta.enter.prevent="$emit('submit')"
  />
</template>

<style scoped>
textarea {
  field-sizing: content;
  width: 100%;
  min-height: 4.5em;
  max-height: 50vh;
  resize: vertical;
}
</style>
