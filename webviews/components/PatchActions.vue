<script setup lang="ts">
import { computed } from 'vue'
import { commentsOf } from '../../src/model/cobs/discussion'
import {
  currentRevision,
  isActive,
  lastReviewedBy,
  latestRevision,
  patchThreads,
  type Patch,
} from '../../src/model/cobs/patch'
import type { CobView } from '../../src/protocol/views'
import { usePage } from '../stores/page'
import IconButton from './controls/IconButton.vue'
import UiButton from './controls/UiButton.vue'

const { view, patch } = defineProps<{ view: CobView; patch: Patch }>()
const page = usePage()
const revisedSinceReview = computed(
  () => ![undefined, latestRevision(patch)].includes(lastReviewedBy(patch, view.actor.nid)),
)
const hasSuggestions = computed(() =>
  patchThreads(patch).some(
    (thread) =>
      !thread.root.resolved &&
      commentsOf(thread).some(({ id }) => {
        const states = view.suggestions?.[id] ?? []
        return states.includes('fits') && !states.includes('applied')
      }),
  ),
)
const checkedOut = computed(() => patch.revisions.findLast(({ head }) => head === view.checkout?.commit))
</script>

<template>
  <div class="row" role="group" aria-label="Patch actions">
    <UiButton v-if="revisedSinceReview" primary icon="history" @click="page.run('changesSinceMyReview')"
      >Changes Since My Last Review</UiButton
    >
    <UiButton icon="diff-multiple" @click="page.run('openAllChanges', { revision: page.revision?.id })"
      >All Changes</UiButton
    >
    <UiButton v-if="!view.checkout" icon="git-branch" @click="page.run('checkoutPatch')">Check Out</UiButton>
    <template v-else>
      <UiButton
        v-if="checkedOut && checkedOut.head !== currentRevision(patch).head"
        icon="git-branch"
        @click="page.run('checkoutPatch')"
        >Check Out Latest</UiButton
      >
      <UiButton v-if="hasSuggestions" icon="lightbulb-autofix" @click="page.run('applyAllSuggestions')"
        >Apply All Suggestions</UiButton
      >
      <UiButton
        v-if="isActive(patch) && (!checkedOut || patch.author === view.actor.nid)"
        icon="repo-push"
        @click="page.run('updatePatch')"
        >Update Patch…</UiButton
      >
      <UiButton icon="home" @click="page.run('checkoutDefaultBranch')">Check Out {{ view.defaultBranch }}</UiButton>
    </template>
    <IconButton icon="list-tree" label="Show Files in the Patches View" @click="page.run('revealPatch')" />
    <IconButton icon="refresh" label="Refresh Patch Data" @click="page.run('refreshOnePatch')" />
  </div>
  <div v-if="view.merging" class="notice yellow row">
    <span class="grow">A merge of this patch has begun in your working copy, and is not pushed yet.</span>
    <UiButton @click="page.run('continueMerge')">Continue Merge</UiButton>
    <UiButton @click="page.run('undoMerge')">Undo Merge</UiButton>
  </div>
</template>
