<script setup lang="ts">
import { computed, ref } from 'vue'
import { describeChange, type ChangedFile } from '../../../src/model/changes/change'
import { currentRevision, threadCounts, type Patch, type Revision } from '../../../src/model/cobs/patch'
import { count } from '../../../src/model/text'
import { request } from '../../host'
import { usePage } from '../../stores/page'

const { patch, revision } = defineProps<{ patch: Patch; revision: Revision; files: readonly ChangedFile[] }>()
const page = usePage()
const step = 100
const drawn = ref(step)
const viewed = computed(() => new Set(page.shown?.viewed?.paths))
const threads = computed(() =>
  threadCounts(patch, (id) => (revision === currentRevision(patch) ? page.shown?.excerpts[id]?.path : undefined)),
)

function threadsOn(file: ChangedFile): string {
  const { all, unresolved } = threads.value(file)
  return [all > 0 && count(all, 'thread'), unresolved > 0 && `${unresolved} unresolved`].filter(Boolean).join(', ')
}

const mark = (path: string) =>
  page.attempt('mark the file', () => request('markViewed', { path, viewed: !viewed.value.has(path) }))
</script>

<template>
  <ul class="plain-list" aria-label="Changed files">
    <li v-for="file in files.slice(0, drawn)" :key="file.path" class="row tight">
      <input
        v-if="revision === currentRevision(patch)"
        type="checkbox"
        :aria-label="`Viewed: ${file.path}`"
        title="Viewed"
        :checked="viewed.has(file.path)"
        @change="mark(file.path)"
      />
      <button
        type="button"
        class="link grow clip"
        :title="[file.path, file.status, ...describeChange(file)].join('\n')"
        @click="page.run('openFileDiff', { revision: revision.id, path: file.path })"
      >
        {{ file.path }}
      </button>
      <span class="quiet fact">{{ threadsOn(file) }}</span>
      <span v-if="file.counts" class="mono fact"
        ><span class="green">+{{ file.counts.added }}</span> <span class="red">−{{ file.counts.removed }}</span></span
      >
      <span v-else class="quiet fact">{{ describeChange(file).at(-1) }}</span>
    </li>
  </ul>
  <button v-if="files.length > drawn" type="button" class="link" @click="drawn += step">Show More Files</button>
</template>

<style scoped>
li {
  min-height: 24px;
}

input {
  margin: 0 4px 0 0;
}

.fact {
  white-space: nowrap;
}
</style>
