<script setup lang="ts">
import { computed, nextTick, onMounted, onUnmounted, ref, useTemplateRef } from 'vue'
import { leaveOut, newCommit } from '../../../src/model/folding/fold-view'
import { count, listOf } from '../../../src/model/text'
import type { RewritingView } from '../../../src/protocol/compose'
import { request } from '../../host'
import { usePage } from '../../stores/page'
import PartProblem from '../controls/PartProblem.vue'
import UiButton from '../controls/UiButton.vue'
import { useActing } from './acting'
import EditRow from './EditRow.vue'
import MessageField from './MessageField.vue'

const { rewriting, unsaved } = defineProps<{ rewriting: RewritingView | undefined; unsaved: readonly string[] }>()
const page = usePage()
const { busy, problem, act } = useActing()
const section = useTemplateRef<HTMLElement>('section')
/** A formatter's run can make thousands. */
const most = ref(100)
const fold = computed(() => rewriting?.fold)
const edits = computed(() => fold.value?.edits ?? [])
const left = computed(() => edits.value.filter(({ into }) => into === leaveOut).length)
const canFold = computed(() => left.value < edits.value.length || fold.value?.fixups.some(({ folds }) => folds))
const hasWork = computed(() => edits.value.length + (fold.value?.fixups.length ?? 0) > 0)
const isShown = computed(
  () => hasWork.value || unsaved.length > 0 || [rewriting?.undo, problem.value, page.problems.edits].some(Boolean),
)

/** The button that was pressed goes away, and the keyboard must not go with it. */
async function press(work: () => Promise<unknown>) {
  section.value?.focus({ preventScroll: true })
  await nextTick()
  await act(work)
}

const foldEdits = () => press(() => request('foldEdits', { key: fold.value?.key ?? '' }))
const readAgain = () => void request('readEdits', {}).catch(() => undefined)
onMounted(() => {
  if (rewriting) readAgain()
  window.addEventListener('focus', readAgain)
})
onUnmounted(() => {
  window.removeEventListener('focus', readAgain)
})
</script>

<template>
  <section v-show="isShown" ref="section" class="stack" aria-label="Uncommitted edits" tabindex="-1">
    <h2 v-if="hasWork">{{ edits.length > 0 ? count(edits.length, 'uncommitted edit') : 'Fixup commits' }}</h2>
    <PartProblem part="edits" what="list your edits" />
    <div v-if="unsaved.length > 0" class="notice yellow row">
      <span class="grow">Your edits to {{ listOf(unsaved) }} are not saved, so they are not listed.</span>
      <UiButton @click="act(() => request('saveFiles', {}))">Save All</UiButton>
    </div>
    <template v-if="fold && hasWork">
      <ul v-if="edits.length > 0" class="plain-list stack" aria-label="Edits">
        <EditRow v-for="edit in edits.slice(0, most)" :key="edit.id" :edit="edit" :commits="fold.commits" />
      </ul>
      <button v-if="edits.length > most" type="button" class="link" @click="most = Infinity">
        Show the Other {{ count(edits.length - most, 'Edit') }}
      </button>
      <div v-if="fold.skipped.length > 0" class="quiet">
        Some untracked files are too many or too large to list: {{ listOf(fold.skipped) }}. Stage one to fold it.
      </div>
      <div v-for="({ text, folds }, index) in fold.fixups" :key="index" :class="{ yellow: !folds }" dir="auto">
        {{ text }}
      </div>
      <MessageField
        v-if="edits.some(({ into }) => into === newCommit)"
        :commit="newCommit"
        :initial="rewriting?.messages[newCommit] ?? ''"
        label="Message of the new commit"
        @submit="foldEdits"
      />
      <div class="row">
        <UiButton primary :disabled="busy || !canFold" @click="foldEdits">
          {{ busy ? 'Folding…' : 'Fold Edits into Commits' }}
        </UiButton>
        <span class="quiet">
          Your files stay as they are, and nothing is pushed yet.
          {{ left > 0 ? `${count(left, 'edit stays', 'edits stay')} uncommitted.` : '' }}
        </span>
      </div>
    </template>
    <div v-if="problem" class="notice red" role="alert">
      <span>{{ problem }}</span>
    </div>
    <div v-if="rewriting?.undo" class="notice green row" role="status">
      <span class="grow">{{ rewriting.undo }}</span>
      <UiButton :disabled="busy" @click="press(() => request('undoRewrite', {}))">Undo</UiButton>
    </div>
  </section>
</template>

<style scoped>
section:focus-visible {
  outline: none;
}
</style>
