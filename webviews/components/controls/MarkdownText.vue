<script setup lang="ts">
import { onMounted, ref, useTemplateRef, watch } from 'vue'
import { messageOf } from '../../../src/model/failure'
import { enhance, followLink } from '../../markdown/enhance'
import { prepareFor, renderMarkdown } from '../../markdown/render'
import { usePage } from '../../stores/page'
import PlainText from './PlainText.vue'

const { text, reflow } = defineProps<{
  text: string
  /** For a description, which is often a commit message: lines that were wrapped are joined again. */
  reflow?: boolean
}>()
const page = usePage()
const root = useTemplateRef<HTMLElement>('root')
const refusal = ref<string>()

function draw() {
  void prepareFor(text)?.then(draw)
  try {
    const rendered = renderMarkdown(text, { reflow })
    refusal.value = typeof rendered === 'string' ? rendered : undefined
    root.value?.replaceChildren(...(typeof rendered === 'string' ? [] : [rendered]))
    if (root.value) enhance(root.value)
  } catch (error) {
    refusal.value = `This text could not be formatted. ${messageOf(error)}`
    root.value?.replaceChildren()
  }
}

function follow(event: MouseEvent) {
  const within = root.value
  if (within) void page.attempt('open the link', () => followLink(event, within))
}

onMounted(draw)
watch(() => text, draw)
</script>

<template>
  <div>
    <div ref="root" class="markdown" @click="follow" @auxclick="follow" />
    <PlainText v-if="refusal" :text="text" :reason="refusal" />
  </div>
</template>
