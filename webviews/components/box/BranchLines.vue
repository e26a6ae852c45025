<script setup lang="ts">
import { computed } from 'vue'
import { shortId } from '../../../src/model/ids'
import type { Landing } from '../../../src/model/merging/landing'
import { count, listOf } from '../../../src/model/text'
import type { BoxView } from '../../../src/protocol/views'
import { useBox } from '../../stores/box'
import { usePage } from '../../stores/page'
import BoxLine from './BoxLine.vue'
import BoxLink from './BoxLink.vue'
import PatchLink from './PatchLink.vue'

const { box, landing } = defineProps<{ box: BoxView; landing: Landing }>()
const page = usePage()
const actions = useBox()
const mayResolve = computed(() => !box.resolving || box.resolving.stale)
const distance = computed(() =>
  landing.behind === 0
    ? `Up to date with ${landing.branch}`
    : `${count(landing.behind, 'commit')} behind ${landing.branch}`,
)
</script>

<template>
  <BoxLine v-if="landing.method === 'record'" tone="plain">{{ landing.branch }} has all of its changes already</BoxLine>
  <BoxLine v-else :tone="landing.conflict ? 'bad' : landing.behind === 0 ? 'good' : 'open'">
    {{ distance
    }}<template v-if="landing.conflict"
      >, conflicts in {{ listOf(landing.conflict.files, 20)
      }}<template v-if="landing.conflict.subject">
        at “<bdi>{{ landing.conflict.subject }}</bdi
        >”</template
      ></template
    ><template v-else-if="landing.resolved">, conflicts resolved by you</template
    ><template v-else-if="landing.behind > 0">, no conflicts</template>
    <template #cure>
      <BoxLink v-if="landing.conflict && box.mayMerge && mayResolve" @click="actions.ask('resolve', { for: 'merge' })">
        Resolve…
      </BoxLink>
      <template v-if="landing.resolved && box.mayMerge">
        <BoxLink @click="actions.ask('showResult', { for: 'merge' })">Show Result</BoxLink>
        <button type="button" class="link" @click="page.run('undoMerge')">Undo Merge</button>
      </template>
    </template>
  </BoxLine>
  <BoxLine
    v-for="lower in box.beneath"
    :key="lower.id"
    :tone="lower.status === 'merged' ? 'plain' : lower.rejected || lower.status === 'archived' ? 'bad' : 'open'"
    icon="layers"
  >
    Stacked on <PatchLink :patch="lower" />
  </BoxLine>
  <BoxLine v-for="upper in box.above" :key="upper.id" tone="plain" icon="layers"
    >Beneath <PatchLink :patch="upper"
  /></BoxLine>
  <BoxLine v-if="box.rebasing" tone="plain" icon="repo-push">
    A new revision can put its {{ count(box.rebasing.commits, 'commit') }} on
    <template v-if="box.rebasing.beneath"
      >the latest revision of <bdi>{{ box.rebasing.beneath.title }}</bdi></template
    >
    <template v-else>{{ landing.branch }}</template>
    at <span class="mono">{{ shortId(box.rebasing.onto) }}</span><template v-if="box.rebasing.conflict"
      >, once its conflicts in {{ listOf(box.rebasing.conflict.files) }} are resolved</template
    >
    <template #cure>
      <template v-if="!box.rebasing.conflict">
        <BoxLink v-if="box.rebasing.resolved" @click="actions.ask('showResult', { for: 'rebase' })">
          Show Rebased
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
  <BoxLine v-if="box.mayMerge && landing.method === 'agree' && landing.earlier?.differs" tone="open">
    The files that {{ page.nameOf(landing.earlier.author) }} merged are not those that this revision gives by itself
    <template #cure><BoxLink @click="actions.ask('showResult', { for: 'merge' })">Show Result</BoxLink></template>
  </BoxLine>
</template>
