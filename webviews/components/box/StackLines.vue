<script setup lang="ts">
import { describeCi } from '../../../src/model/ci/ci'
import type { Landing, Lower } from '../../../src/model/merging/landing'
import type { BoxView } from '../../../src/protocol/box'
import { usePage } from '../../stores/page'
import BoxLine from './BoxLine.vue'
import BoxLink from './BoxLink.vue'
import PatchLink from './PatchLink.vue'

const { box } = defineProps<{ box: BoxView; landing: Landing }>()
const page = usePage()

function toneOf({ id, status, rejected }: Lower) {
  if (status === 'merged') return 'plain'
  return rejected || status === 'archived' || box.lowers[id]?.ci.state === 'failed' ? 'bad' : 'open'
}

function standing({ id }: Lower): string {
  const known = box.lowers[id]
  if (!known) return ''
  return `: ${[...(known.verdicts.length > 0 ? known.verdicts : ['no verdict']), describeCi(known.ci)].join(' · ')}`
}
</script>

<template>
  <template v-for="lower in landing.beneath" :key="lower.id">
    <BoxLine :tone="toneOf(lower)" icon="layers">
      Stacked on <PatchLink :patch="lower" />, revision {{ lower.revision }}{{ standing(lower) }}
    </BoxLine>
    <BoxLine v-if="lower.builtOn !== undefined" tone="open">
      That patch has moved on since this one was built on its revision {{ lower.builtOn }}. Merging this one lands its
      revision {{ lower.revision }}
      <template v-if="page.patch?.author === page.actor.nid" #cure
        ><BoxLink @click="page.run('updateStack')">Update Stack…</BoxLink></template
      >
    </BoxLine>
  </template>
  <BoxLine v-for="upper in box.above" :key="upper.id" tone="plain" icon="layers">
    <PatchLink :patch="upper" /> is stacked on this one
  </BoxLine>
</template>
