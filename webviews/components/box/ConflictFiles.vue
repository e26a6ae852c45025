<script setup lang="ts">
import type { BoxView } from '../../../src/protocol/views'
import { useBox } from '../../stores/box'
import { usePage } from '../../stores/page'
import UiButton from '../controls/UiButton.vue'
import BoxLine from './BoxLine.vue'
import BoxLink from './BoxLink.vue'

defineProps<{ resolving: NonNullable<BoxView['resolving']>; branch: string }>()
const page = usePage()
const actions = useBox()
const ways = { edited: 'Mark Resolved', ours: 'Take the Base’s', theirs: 'Take the Patch’s' } as const
</script>

<template>
  <div class="stack part" role="group" aria-label="Conflicts">
    <span v-if="resolving.stale" class="yellow">
      The conflict that you began is not the one shown above: the patch, {{ branch }} or the method has changed. If you
      finish it, your answers are used wherever the same lines conflict again.
    </span>
    <ul class="plain-list">
      <BoxLine v-for="path in resolving.files" :key="path" :tone="resolving.remaining.includes(path) ? 'open' : 'good'">
        <BoxLink class="mono" @click="actions.ask('resolveFile', { path, how: 'open' })">
          {{ path }}
        </BoxLink>
        <span v-if="!resolving.remaining.includes(path)" class="quiet"> resolved</span>
        <template v-if="resolving.remaining.includes(path)" #cure>
          <BoxLink
            v-for="(label, how) in ways"
            :key="how"
            :aria-label="`${label}: ${path}`"
            @click="actions.ask('resolveFile', { path, how })"
          >
            {{ label }}
          </BoxLink>
        </template>
      </BoxLine>
    </ul>
    <div class="row">
      <UiButton primary :disabled="resolving.remaining.length > 0" @click="page.run('continueMerge')"
        >Continue Merge</UiButton
      >
      <UiButton @click="page.run('undoMerge')">Undo Merge</UiButton>
      <span class="quiet">Nothing is pushed until you have seen the result here.</span>
    </div>
  </div>
</template>

<style scoped>
.part {
  padding-top: 8px;
  border-top: 1px solid var(--line);
}
</style>
