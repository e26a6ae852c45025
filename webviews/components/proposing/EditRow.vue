<script setup lang="ts">
import { computed } from 'vue'
import { leaveOut, newCommit, type EditView, type FoldView } from '../../../src/model/folding/fold-view'
import { count, truncate } from '../../../src/model/text'
import { request } from '../../host'
import { usePage } from '../../stores/page'
import UiIcon from '../controls/UiIcon.vue'

const { edit, commits } = defineProps<{ edit: EditView; commits: FoldView['commits'] }>()
const page = usePage()
const where = computed(() => (edit.line === undefined ? edit.path : `${edit.path}:${edit.line}`))
const options = computed(() =>
  commits.flatMap(({ id, subject, patch, isMerge }, index) => {
    const isTooOld = index < edit.earliest
    const notes = [patch !== undefined && `in ${truncate(patch, 40)}`, isTooOld && 'the edit needs a later commit']
    const note = notes.filter(Boolean).join('; ')
    return isMerge ? [] : { id, isTooOld, words: `${truncate(subject, 72)}${note && ` (${note})`}` }
  }),
)

function place(event: Event) {
  const into = (event.target as HTMLSelectElement).value
  void page.attempt('choose the commit', () => request('placeEdit', { edit: edit.id, into }))
}
</script>

<template>
  <li class="card">
    <div class="row head">
      <button
        type="button"
        class="link mono path"
        @click="page.attempt('open the diff', () => request('showEdit', { edit: edit.id }))"
      >
        {{ where }}
      </button>
      <span class="quiet words">{{ edit.words }}</span>
      <span v-if="edit.isUnclear && edit.into === leaveOut" class="row tight yellow">
        <UiIcon name="question" /> Choose a commit
      </span>
      <select
        :value="edit.into"
        :aria-label="`Commit for ${where}${edit.words ? `, ${edit.words}` : ''}`"
        @change="place"
      >
        <option v-for="{ id, words, isTooOld } in options" :key="id" :value="id" :disabled="isTooOld">
          {{ words }}
        </option>
        <option :value="newCommit">A new commit</option>
        <option :value="leaveOut">Leave out</option>
      </select>
    </div>
    <div v-if="edit.lines.length > 0" class="mono lines" dir="ltr">
      <div
        v-for="({ mark, text }, index) in edit.lines"
        :key="index"
        :class="{ added: mark === '+', removed: mark === '-', quiet: mark === ' ' }"
        v-text="`${mark} ${text}`"
      />
      <div v-if="edit.more > 0" class="quiet">… and {{ count(edit.more, 'more line') }}</div>
    </div>
  </li>
</template>

<style scoped>
.head {
  padding: 4px 4px 4px 8px;
}

.path {
  overflow-wrap: anywhere;
}

.words {
  flex: 1;
}

select {
  width: min(26em, 100%);
  padding: 2px 4px;
  text-overflow: ellipsis;
}

.lines {
  border-top: 1px solid var(--line);
}

.lines > div {
  padding: 0 8px;
  overflow: hidden;
  text-overflow: ellipsis;
  white-space: pre;
  tab-size: 4;
}

.added {
  background: var(--vscode-diffEditor-insertedLineBackground);
}

.removed {
  background: var(--vscode-diffEditor-removedLineBackground);
}
</style>
