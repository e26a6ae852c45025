<script setup lang="ts">
import { computed } from 'vue'
import { ciLook, ciObstacles, describeCi, logUrl, runKey } from '../../../src/model/ci/ci'
import { isUnresolved, patchThreads, reviewBy, type Patch, type Revision } from '../../../src/model/cobs/patch'
import { counts, describeStanding, type Standing } from '../../../src/model/review/verdicts'
import { count, listOf } from '../../../src/model/text'
import type { CobView } from '../../../src/protocol/views'
import { useDrafts } from '../../stores/drafts'
import { usePage } from '../../stores/page'
import BoxLine from './BoxLine.vue'

const { view, patch, revision } = defineProps<{ view: CobView; patch: Patch; revision: Revision }>()
const page = usePage()
const drafts = useDrafts()
const ci = computed(() => page.ciOf(revision.head))
const tones = { green: 'good', red: 'bad', yellow: 'open', gray: 'plain' } as const
const nodes = computed(() => [
  ...new Set(
    ci.value.runs.filter((run) => run.decides && run.state === ci.value.state).map(({ node }) => page.nameOf(node)),
  ),
])
const unresolved = computed(() => patchThreads(patch).filter(isUnresolved))

const failed = computed(() => ci.value.runs.find((run) => run.decides && run.state === 'failed' && logUrl(run)))
const obstacle = computed(() => ci.value.state === 'none' && view.ciObstacle && ciObstacles[view.ciObstacle])

function toneOf(one: Standing) {
  if (!one.isDelegate) return 'plain'
  if (one.verdict === 'reject') return counts(one) ? 'bad' : 'open'
  return counts(one) ? 'good' : 'plain'
}

function show(post = '') {
  page.tab = 'activity'
  void page.highlight(`post-${post}`)
}

function review() {
  const earlier = reviewBy(revision, view.actor.nid)
  drafts.open({ type: 'review', revision: revision.id }, { text: earlier?.body ?? '', verdict: earlier?.verdict })
}
</script>

<template>
  <BoxLine :tone="tones[ciLook(ci).color]" :icon="ciLook(ci).icon">
    {{ describeCi(ci) }}<template v-if="nodes.length > 0"> on {{ listOf(nodes) }}</template>
    <template v-if="failed || obstacle" #cure>
      <button
        v-if="failed"
        type="button"
        class="link"
        @click="page.run('openCiLogInEditor', { commit: revision.head, run: runKey(failed), beside: true })"
      >
        Show Log
      </button>
      <button v-else-if="obstacle" type="button" class="link" :title="obstacle.text" @click="page.run('mendCi')">
        {{ obstacle.fix }}
      </button>
    </template>
  </BoxLine>
  <BoxLine
    v-for="one in page.standings"
    :key="one.reviewer"
    :tone="toneOf(one)"
    :icon="one.verdict === 'accept' ? 'thumbsup' : 'thumbsdown'"
  >
    {{ describeStanding(patch, one, page.nameOf(one.reviewer)) }}
    <template v-if="one.verdict === 'reject'" #cure>
      <button type="button" class="link" @click="show(one.review.id)">Show Review</button>
    </template>
  </BoxLine>
  <BoxLine v-if="!page.standings.some((one) => one.isDelegate && counts(one))" tone="plain" icon="eye">
    No delegate has accepted or rejected this revision
    <template #cure>
      <button v-if="patch.author !== view.actor.nid" type="button" class="link" @click="review">Give Verdict</button>
    </template>
  </BoxLine>
  <BoxLine v-if="unresolved.length > 0" tone="open">
    {{ count(unresolved.length, 'unresolved thread') }}
    <template #cure><button type="button" class="link" @click="show(unresolved[0]?.root.id)">Show</button></template>
  </BoxLine>
</template>
