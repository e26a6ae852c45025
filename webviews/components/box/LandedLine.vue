<script setup lang="ts">
import { computed } from 'vue'
import { shortId } from '../../../src/model/ids'
import type { Landing } from '../../../src/model/merging/landing'
import { usePage } from '../../stores/page'
import BoxLine from './BoxLine.vue'

const props = defineProps<{ landing: Landing }>()
const page = usePage()
const mostNamed = 20
const branch = computed(() => {
  const { unshared, branch: name } = props.landing
  return unshared && !unshared.replaced ? `Your own copy of ${name}` : name
})
</script>

<template>
  <BoxLine v-if="landing.landed" tone="plain">
    {{ branch }} has all of its changes already<template v-if="landing.landed.commits.length > 0"
      >, as
      <template v-for="({ id, subject }, index) in landing.landed.commits.slice(0, mostNamed)" :key="id"
        >{{ index > 0 ? ', ' : ''
        }}<button type="button" class="link mono" :title="subject" @click="page.run('openCommit', { commit: id })">
          {{ shortId(id) }}
        </button></template
      >{{
        landing.landed.commits.length > mostNamed ? ` and ${landing.landed.commits.length - mostNamed} more` : ''
      }}</template
    >{{ landing.landed.changedSince ? '. That code has changed there since' : '' }}
  </BoxLine>
  <BoxLine v-else tone="plain">
    With your answers to its conflicts, it adds nothing to {{ landing.branch }}
    <template #cure><button type="button" class="link" @click="page.run('undoMerge')">Undo Merge</button></template>
  </BoxLine>
</template>
