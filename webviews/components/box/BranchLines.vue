<script setup lang="ts">
import { computed } from 'vue'
import { shortId } from '../../../src/model/ids'
import type { Landing } from '../../../src/model/merging/landing'
import { count, listOf } from '../../../src/model/text'
import type { BoxView } from '../../../src/protocol/box'
import { useBox } from '../../stores/box'
import { usePage } from '../../stores/page'
import BoxLine from './BoxLine.vue'
import BoxLink from './BoxLink.vue'
import LandedLine from './LandedLine.vue'
import ResultLines from './ResultLines.vue'
import StackLines from './StackLines.vue'

const { box, landing } = defineProps<{ box: BoxView; landing: Landing }>()
const page = usePage()
const actions = useBox()
const mayResolve = computed(() => !box.resolving || box.resolving.stale)
const distance = computed(() =>
  landing.behind === 0
    ? `Up to date with ${landing.branch}`
    : `${count(landing.behind, 'commit')} behind ${landing.branch}`,
)
const hasFailed = computed(() => {
  const setback = box.queue?.held?.setback
  return setback?.type === 'failed' && setback.onto === landing.onto
})
/** Where no CI runs, nothing is tested, and the line on CI says so. */
const untested = computed(() => landing.untested && page.ciOf(landing.head).runs.length > 0 && !hasFailed.value)
</script>

<template>
  <LandedLine v-if="landing.method === 'record'" :landing="landing" />
  <BoxLine v-else :tone="landing.conflict ? 'bad' : landing.behind === 0 && !untested ? 'good' : 'open'">
    {{ distance
    }}<template v-if="landing.conflict"
      >, conflicts in {{ listOf(landing.conflict.files, 20)
      }}<template v-if="landing.conflict.subject">
        at “<bdi>{{ landing.conflict.subject }}</bdi
        >”</template
      ></template
    ><template v-else-if="landing.resolved">, conflicts resolved by you</template
    ><template v-else-if="landing.behind > 0 && !landing.heldBack && landing.answered.length === 0"
      >, no conflicts</template
    ><template v-if="untested">. The result has not been tested</template>
    <template #cure>
      <BoxLink v-if="landing.conflict && box.mayMerge && mayResolve" @click="actions.ask('resolve', { for: 'merge' })">
        Resolve…
      </BoxLink>
      <button v-if="landing.resolved && box.mayMerge" type="button" class="link" @click="page.run('undoMerge')">
        Undo Merge
      </button>
    </template>
  </BoxLine>
  <StackLines :box="box" :landing="landing" />
  <ResultLines v-if="box.mayMerge" :landing="landing" />
  <BoxLine v-if="box.rebasing?.heldBack" tone="open" icon="repo-push">
    Rebase Patch is held back: its result would differ from this revision in
    {{ listOf(box.rebasing.heldBack.files, 20) }}. Rebase it with git, or leave it to be merged by Squash
    <template #cure>
      <BoxLink @click="actions.ask('showResult', { for: 'rebase', apart: true })">Show What a Rebase Changes</BoxLink>
    </template>
  </BoxLine>
  <BoxLine v-else-if="box.rebasing" tone="plain" icon="repo-push">
    A new revision can put its {{ count(box.rebasing.commits, 'commit') }} on
    <template v-if="box.rebasing.beneath"
      >the latest revision of <bdi>{{ box.rebasing.beneath.title }}</bdi></template
    >
    <template v-else>{{ landing.branch }}</template>
    at <span class="mono">{{ shortId(box.rebasing.onto) }}</span><template v-if="box.rebasing.conflict"
      >, once its conflicts in {{ listOf(box.rebasing.conflict.files) }} are resolved</template
    ><template v-else-if="box.rebasing.answered.length > 0"
      >, with your answers to the conflicts in {{ listOf(box.rebasing.answered) }}</template
    >
    <template #cure>
      <template v-if="!box.rebasing.conflict">
        <BoxLink v-if="box.rebasing.resolved" @click="actions.ask('showResult', { for: 'rebase' })">
          Show Rebased
        </BoxLink>
        <BoxLink v-if="box.rebasing.apart" @click="actions.ask('showResult', { for: 'rebase', apart: true })">
          Show the Answers
        </BoxLink>
        <BoxLink @click="actions.ask('rebase', { key: box.rebasing.key })">Rebase Patch</BoxLink>
      </template>
      <BoxLink v-else-if="mayResolve" @click="actions.ask('resolve', { for: 'rebase' })">
        {{ box.mayMerge ? 'Resolve for a Rebase…' : 'Resolve…' }}
      </BoxLink>
    </template>
  </BoxLine>
  <BoxLine v-if="box.mayMerge && landing.unshared" tone="open">
    Your own {{ landing.branch }} on Radicle has {{ count(landing.unshared.count, 'commit') }} that the others have not
    taken.
    {{
      landing.unshared.replaced ? 'Merging replaces them, and keeps them on a local branch' : 'The merge goes on top'
    }}
  </BoxLine>
</template>
