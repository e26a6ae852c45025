<script setup lang="ts">
import { computed } from 'vue'
import { ciLooks, describeCi } from '../../../src/model/ci'
import { shortId } from '../../../src/model/ids'
import { isUnresolved, patchThreads, reviewers, type Patch, type Revision } from '../../../src/model/patch'
import { count, listOf } from '../../../src/model/text'
import type { CobView } from '../../../src/protocol/views'
import { usePage } from '../../stores/page'
import BoxLine from './BoxLine.vue'

const { patch, revision } = defineProps<{
  view: CobView
  patch: Patch
  revision: Revision
  /** Whether other commits than the revision's would land. */
  rewrites: boolean
}>()
const page = usePage()
const ci = computed(() => page.ciOf(revision.head))
const tones = { green: 'good', red: 'bad', yellow: 'open', gray: 'plain' } as const
const nodes = computed(() => [
  ...new Set(
    ci.value.runs.filter((run) => run.decides && run.state === ci.value.state).map(({ node }) => page.nameOf(node)),
  ),
])
const unresolved = computed(() => patchThreads(patch).filter(isUnresolved))

function showThread() {
  page.tab = 'activity'
  void page.highlight(`post-${unresolved.value[0]?.root.id ?? ''}`)
}
</script>

<template>
  <BoxLine
    :tone="ci.untrusted ? 'plain' : tones[ciLooks[ci.state].color]"
    :icon="ci.untrusted ? 'question' : ciLooks[ci.state].icon"
  >
    {{ describeCi(ci) }}<template v-if="nodes.length > 0"> on {{ listOf(nodes) }}</template>
    <span v-if="rewrites && ci.runs.length > 0" class="quiet"
      >. It ran on {{ shortId(revision.head) }}, not on the commits that will land</span
    >
  </BoxLine>
  <template v-for="verdict in ['accept', 'reject'] as const" :key="verdict">
    <BoxLine v-if="reviewers(revision, verdict).length > 0" :tone="verdict === 'accept' ? 'good' : 'bad'">
      {{ verdict === 'accept' ? 'Accepted' : 'Rejected' }} by
      {{ listOf(reviewers(revision, verdict).map(page.nameOf)) }}
    </BoxLine>
  </template>
  <BoxLine v-if="unresolved.length > 0" tone="open">
    {{ count(unresolved.length, 'unresolved thread') }}
    <template #cure><button type="button" class="link" @click="showThread">Show</button></template>
  </BoxLine>
</template>
