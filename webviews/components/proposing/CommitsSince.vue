<script setup lang="ts">
import { computed, nextTick, useTemplateRef } from 'vue'
import { count, listOf } from '../../../src/model/text'
import type { CommitSince, RewritingView } from '../../../src/protocol/compose'
import { request } from '../../host'
import { usePage } from '../../stores/page'
import CopyId from '../controls/CopyId.vue'
import IconButton from '../controls/IconButton.vue'
import UiButton from '../controls/UiButton.vue'
import UiIcon from '../controls/UiIcon.vue'
import { useActing } from './acting'
import MessageField from './MessageField.vue'

const { commits, rewriting } = defineProps<{
  commits: readonly CommitSince[]
  since: number
  rewriting: RewritingView | undefined
}>()
const page = usePage()
const { busy, problem, act } = useActing()
const list = useTemplateRef<HTMLElement>('list')
const looks = {
  unchanged: { icon: 'git-commit', tone: 'gray' },
  changed: { icon: 'diff-modified', tone: 'yellow' },
  new: { icon: 'diff-added', tone: 'green' },
  dropped: { icon: 'diff-removed', tone: 'red' },
}
const amount = computed(() => commits.filter(({ state }) => state !== 'dropped').length)
const messageOf = (id: string) => rewriting?.fold?.commits.find((commit) => commit.id === id)?.message.trimEnd()

async function focusIn(index: number, selector: string) {
  await nextTick()
  list.value?.children[index]?.querySelector<HTMLElement>(selector)?.focus()
}

async function type(index: number, commit: string, text: string | undefined) {
  problem.value = undefined
  await page.attempt('keep the message', () => request('typeMessage', { commit, text }))
  await focusIn(index, text === undefined ? 'button' : 'textarea')
}

async function reword(index: number, commit: string) {
  if (await act(() => request('rewordCommit', { commit }))) await focusIn(index, 'button')
}
</script>

<template>
  <section class="stack" aria-label="Changes since the last revision">
    <h2>{{ count(amount, 'commit') }}, compared with revision {{ since }}</h2>
    <ul ref="list" class="plain-list" aria-label="Commits">
      <li v-for="({ state, commit, changes }, index) in commits" :key="index">
        <div class="row tight line">
          <UiIcon :name="looks[state].icon" :class="looks[state].tone" />
          <button
            type="button"
            class="link clip subject"
            :title="[commit.subject, commit.body].filter(Boolean).join('\n\n')"
            @click="page.attempt('open the changes', () => request('showCommitChanges', { commit: commit.id }))"
          >
            <bdi>{{ commit.subject }}</bdi>
          </button>
          <span class="quiet grow clip state"
            >{{ state }}{{ changes.length > 0 ? `: ${listOf(changes, 3)}` : '' }}</span
          >
          <IconButton
            v-if="state !== 'dropped' && messageOf(commit.id) !== undefined"
            icon="edit"
            :label="`Reword “${commit.subject}”`"
            @click="type(index, commit.id, rewriting?.messages[commit.id] ?? messageOf(commit.id))"
          />
          <CopyId :id="commit.id" what="commit" />
        </div>
        <div v-if="state !== 'dropped' && rewriting?.messages[commit.id] !== undefined" class="stack rewording">
          <MessageField
            :key="commit.id"
            :commit="commit.id"
            :initial="rewriting.messages[commit.id] ?? ''"
            label="Commit message"
            @submit="reword(index, commit.id)"
          />
          <div class="row">
            <UiButton primary :disabled="busy" @click="reword(index, commit.id)">Reword Commit</UiButton>
            <UiButton @click="type(index, commit.id, undefined)">Cancel</UiButton>
          </div>
        </div>
      </li>
    </ul>
    <div v-if="problem" class="notice red" role="alert">
      <span>{{ problem }} Your message is kept.</span>
    </div>
  </section>
</template>

<style scoped>
.line {
  min-height: 24px;
}

.subject {
  min-width: 0;
}

.state {
  min-width: 6em;
}

.rewording {
  margin: 4px 0 8px 22px;
}
</style>
