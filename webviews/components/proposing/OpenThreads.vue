<script setup lang="ts">
import { computed } from 'vue'
import { nameOf, type Names } from '../../../src/model/network/people'
import { count } from '../../../src/model/text'
import type { OpenThread, RevisionView } from '../../../src/protocol/compose'
import { request } from '../../host'
import { usePage } from '../../stores/page'
import UiButton from '../controls/UiButton.vue'

const { revision } = defineProps<{ revision: RevisionView; names: Names; canApply: boolean }>()
const page = usePage()
const groups = computed(() =>
  [...new Set(revision.threads.map(({ patch }) => patch))].map((id) => ({
    id,
    other: id === revision.patch ? undefined : revision.stack?.updates.find((update) => update.id === id)?.title,
    threads: revision.threads.filter(({ patch }) => patch === id),
  })),
)

function tick({ post }: OpenThread, event: Event) {
  const done = (event.target as HTMLInputElement).checked
  void page.attempt('tick the thread', () => request('tickDone', { post, done }))
}
</script>

<template>
  <section class="stack" aria-label="Open threads">
    <div class="row">
      <h2 class="grow">{{ count(revision.threads.length, 'open thread') }}</h2>
      <UiButton v-if="revision.hasSuggestions && canApply" @click="page.run('applyAllSuggestions')">
        Apply All Suggestions
      </UiButton>
    </div>
    <div class="quiet">
      Threads whose lines your commits change are ticked. Pushing replies “Done” to each ticked one, and resolves it.
    </div>
    <template v-for="{ id, other, threads } in groups" :key="id">
      <h3 v-if="other !== undefined" dir="auto">On “{{ other }}”, if you update the stack</h3>
      <ul class="plain-list">
        <li v-for="thread in threads" :key="thread.post" class="row tight">
          <label class="row tight">
            <input
              type="checkbox"
              :checked="thread.done"
              :disabled="revision.isPushed && other === undefined"
              :aria-label="`Done: ${thread.text}`"
              @change="tick(thread, $event)"
            />
            Done
          </label>
          <button
            type="button"
            class="link mono clip where"
            @click="page.attempt('open the thread', () => request('showThread', { patch: id, post: thread.post }))"
          >
            {{ thread.where ?? 'Discussion' }}
          </button>
          <span class="grow clip" :title="thread.text">
            <bdi class="quiet">{{ nameOf(names, thread.author) }}:</bdi> <bdi>{{ thread.text }}</bdi>
          </span>
          <span v-if="thread.replies > 0" class="quiet">{{ count(thread.replies, 'reply', 'replies') }}</span>
        </li>
      </ul>
    </template>
  </section>
</template>

<style scoped>
li {
  min-height: 24px;
}

label {
  margin-right: 6px;
}

input {
  margin: 0;
}

.where {
  max-width: 40%;
}
</style>
