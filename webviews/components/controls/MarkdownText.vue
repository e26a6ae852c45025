<script setup lang="ts">
import { onMounted, ref, useTemplateRef, watch } from 'vue'
import { limits } from '../../../src/model/limits'
import { enhance, followLink } from '../../markdown/enhance'
import { prepareFor, renderMarkdown } from '../../markdown/render'
import { usePage } from '../../stores/page'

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
  const rendered = renderMarkdown(text, { reflow })
  refusal.value = typeof rendered === 'string' ? rendered : undefined
  root.value?.replaceChildren(...(typeof rendered === 'string' ? [] : [rendered]))
  if (root.value) enhance(root.value)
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
    <template v-if="refusal">
      <p class="notice yellow">
        <span>{{ refusal }}</span>
      </p>
      <pre class="mono" tabindex="0">{{ text.slice(0, limits.commentCharacters / 10) }}</pre>
    </template>
  </div>
</template>

<style scoped>
pre {
  max-height: 20em;
  overflow: auto;
  white-space: pre-wrap;
  overflow-wrap: anywhere;
}
</style>
