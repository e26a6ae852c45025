<script setup lang="ts">
import { computed, useTemplateRef, watchPostEffect } from 'vue'
import { describeLocation, type Location } from '../../../src/model/cobs/discussion'
import { markInvisible } from '../../markdown/invisible'
import { usePage } from '../../stores/page'
import PartProblem from '../controls/PartProblem.vue'

const { anchor, location } = defineProps<{ anchor: string; location: Location }>()
const page = usePage()
const mostLines = 12
const excerpt = computed(() => page.shown?.excerpts[anchor])
const rows = computed(() =>
  (excerpt.value?.lines ?? [])
    .map((text, index) => ({ text, number: (excerpt.value?.start ?? 1) + index }))
    .slice(-mostLines),
)

const cells = useTemplateRef<HTMLElement[]>('cells')
watchPostEffect(() => {
  const language = location.path.split(/[./]/).at(-1) ?? ''
  if (rows.value.length === 0) return
  for (const cell of cells.value ?? []) markInvisible(cell)
  if (language === 'txt') return
  void import('../../markdown/highlight').then(({ highlight }) => {
    for (const cell of cells.value ?? []) highlight(cell, language)
  })
})
</script>

<template>
  <div class="excerpt">
    <div class="row where">
      <button type="button" class="link mono" title="Go to the Line" @click="page.run('openThread', { post: anchor })">
        {{ describeLocation(location) }}
      </button>
      <span v-if="location.side === 'old'" class="quiet">old side</span>
      <span
        v-if="excerpt?.outdated"
        class="chip yellow"
        title="These lines have changed since. It opens on its own revision."
        >Outdated</span
      >
      <slot />
    </div>
    <PartProblem :part="`excerpt ${anchor}`" what="read these lines" />
    <div v-if="rows.length > 0" class="mono lines" @click="page.run('openThread', { post: anchor })">
      <div
        v-for="row in rows"
        :key="`${row.number} ${row.text}`"
        :class="{ about: row.number >= (location.lines?.first ?? 0) }"
      >
        <span class="quiet">{{ row.number }}</span><span ref="cells">{{ row.text }}</span>
      </div>
    </div>
  </div>
</template>

<style scoped>
.excerpt {
  border-bottom: 1px solid var(--line);
}

.where {
  min-height: 32px;
  padding: 3px 12px;
  background: var(--tint);
  overflow-wrap: anywhere;
}

.lines {
  padding: 4px 0;
  cursor: pointer;
}

.lines div {
  display: grid;
  grid-template-columns: 4em 1fr;
  border-left: 3px solid transparent;
  white-space: pre-wrap;
  overflow-wrap: anywhere;
}

.lines .about {
  border-left-color: var(--vscode-focusBorder);
  background: var(--tint);
}

.lines .quiet {
  padding-right: 1em;
  text-align: right;
  user-select: none;
}
</style>
