<script setup lang="ts">
import { computed, ref, useTemplateRef, watch, watchPostEffect } from 'vue'
import { isActive, latestRevision, revisionNumber, type Patch, type Revision } from '../../../src/model/cobs/patch'
import { mayChangeStatus } from '../../../src/model/cobs/permissions'
import { describeAgreement } from '../../../src/model/merging/landing'
import { listOf } from '../../../src/model/text'
import type { CobView } from '../../../src/protocol/views'
import { useBox } from '../../stores/box'
import { usePage } from '../../stores/page'
import RetryLink from '../controls/RetryLink.vue'
import BoxLine from './BoxLine.vue'
import BoxLink from './BoxLink.vue'
import BranchLines from './BranchLines.vue'
import ClashLines from './ClashLines.vue'
import ConflictFiles from './ConflictFiles.vue'
import MergeForm from './MergeForm.vue'
import QueueLines from './QueueLines.vue'
import RedTargetLine from './RedTargetLine.vue'
import ReviewLines from './ReviewLines.vue'

const { view, patch, revision } = defineProps<{ view: CobView; patch: Patch; revision: Revision }>()
const page = usePage()
const actions = useBox()
const root = useTemplateRef<HTMLElement>('root')
const box = computed(() => view.box)
/** The host's answer can be for the revision that was selected a moment ago. */
const landing = computed(() => (view.box?.landing?.revision === revision.id ? view.box.landing : undefined))
const isReady = computed(
  () =>
    view.ready === true &&
    revision === latestRevision(patch) &&
    !landing.value?.conflict &&
    !landing.value?.heldBack &&
    !box.value?.queue?.waiting &&
    box.value?.queue?.held?.setback.type !== 'failed',
)
const moves = ref(0)
const lowerHeads = () => view.box?.landing?.beneath.map(({ head }) => head).join()
watch([() => latestRevision(patch).id, () => view.box?.landing?.onto, lowerHeads], (now, before) => {
  if (before.some((id, index) => id !== undefined && id !== now[index])) moves.value++
})

watchPostEffect(() => {
  if (actions.wanted === undefined || !root.value) return
  if (actions.wanted !== '') page.selectRevision(actions.wanted)
  actions.wanted = undefined
  root.value.focus()
  void page.highlight('box')
})
</script>

<template>
  <section
    v-if="isActive(patch) || box?.leftovers.length || box?.resolving"
    id="box"
    ref="root"
    class="card padded stack"
    aria-label="Merge"
    tabindex="-1"
  >
    <ul v-if="isActive(patch)" class="plain-list">
      <RedTargetLine />
      <BoxLine v-if="isReady && !view.redTarget" tone="good" icon="git-merge"><b>Ready to merge</b></BoxLine>
      <BoxLine v-if="patch.status === 'draft'" tone="open" icon="git-pull-request-draft">
        It is still a draft
        <template v-if="mayChangeStatus(view.actor, patch)" #cure>
          <button type="button" class="link" @click="page.change({ type: 'status', status: 'open' })">
            Ready for Review
          </button>
        </template>
      </BoxLine>
      <BoxLine v-if="revision !== latestRevision(patch)" tone="open">
        This is revision {{ revisionNumber(patch, revision.id) }}, which is not the author’s latest
        <template #cure>
          <button type="button" class="link" @click="page.selectRevision(latestRevision(patch).id)">
            Show the Latest
          </button>
        </template>
      </BoxLine>
      <QueueLines v-if="box?.queue" :queue="box.queue" :patch="patch" />
      <ReviewLines :view="view" :patch="patch" :revision="revision" />
      <BoxLine v-if="box?.problem" tone="open">
        {{ box.problem.reason }}
        <template #cure>
          <button v-if="box.problem.canFetch" type="button" class="link" @click="page.run('fetch')">Fetch</button>
          <RetryLink v-else />
        </template>
      </BoxLine>
      <BranchLines v-else-if="box && landing" :box="box" :landing="landing" />
      <BoxLine v-else-if="page.problems.box" tone="open">
        Could not compare it with its target. {{ page.problems.box }}
        <template #cure><RetryLink /></template>
      </BoxLine>
      <BoxLine v-else tone="plain" icon="ellipsis">Comparing it with its target…</BoxLine>
      <ClashLines />
      <BoxLine
        v-if="box && (box.agreement.merged.length > 0 || box.agreement.needed > (box.mayMerge ? 0 : 1))"
        tone="open"
        icon="organization"
      >
        <template v-if="box.agreement.merged.length > 0"
          >{{ listOf(box.agreement.merged.map(page.nameOf)) }} merged it.
        </template>
        {{
          box.agreement.needed > 0
            ? describeAgreement(box.agreement, page.nameOf)
            : box.mayMerge
              ? 'Only your merge is still needed'
              : ''
        }}
      </BoxLine>
    </ul>
    <ul v-else-if="box?.leftovers.length" class="plain-list">
      <BoxLine v-for="{ name, worktree } in box?.leftovers" :key="name" tone="plain" icon="git-branch">
        Your branch <bdi class="mono">{{ name }}</bdi><template v-if="worktree"
          >, in the worktree {{ worktree }},</template
        >
        holds nothing but this patch
        <template #cure>
          <BoxLink @click="actions.ask('deleteBranch', { name })">
            {{ worktree ? 'Delete Branch and Worktree' : 'Delete Branch' }}
          </BoxLink>
        </template>
      </BoxLine>
    </ul>
    <ConflictFiles v-if="box?.resolving" :resolving="box.resolving" />
    <MergeForm
      v-if="box?.mayMerge && landing && isActive(patch) && !view.merging && !box.queue?.waiting"
      :landing="landing"
      :edited="box.editedMessage"
      :moves="moves"
      :ready="isReady"
      :runner="box.queue?.runner"
    />
    <p v-if="actions.error" class="notice red" role="alert">
      <span>{{ actions.error }}</span>
    </p>
  </section>
</template>

<style scoped>
p {
  margin: 0;
  white-space: pre-wrap;
}
</style>
