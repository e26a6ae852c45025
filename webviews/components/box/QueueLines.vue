<script setup lang="ts">
import { computed } from 'vue'
import { ciObstacles } from '../../../src/model/ci/ci'
import { describeFileLine } from '../../../src/model/ci/log-problem'
import { revisionNumber, type Patch } from '../../../src/model/cobs/patch'
import { shortId } from '../../../src/model/ids'
import { methodNames } from '../../../src/model/merging/landing'
import { describeHeld, describeWaiting, redCaveat } from '../../../src/model/merging/queue'
import { truncate } from '../../../src/model/text'
import type { QueueView } from '../../../src/protocol/box'
import { request } from '../../host'
import { usePage } from '../../stores/page'
import BoxLine from './BoxLine.vue'

const { queue, patch } = defineProps<{ queue: QueueView; patch: Patch }>()
const page = usePage()
const icons = { making: 'sync', testing: 'sync', pushing: 'sync', waiting: 'clock', paused: 'debug-pause' }
const failure = computed(() => (queue.held?.setback.type === 'failed' ? queue.held.setback : undefined))
const open = (index: number) => page.attempt('open the file', () => request('openFailure', { index }))
</script>

<template>
  <template v-if="queue.waiting">
    <BoxLine tone="open" :icon="icons[queue.waiting.state]">
      <b role="status">{{ describeWaiting(queue.waiting) }}</b>
      <div class="quiet">
        Revision {{ revisionNumber(patch, queue.waiting.entry.revision) }} lands on {{ queue.waiting.entry.branch }} by
        {{ methodNames[queue.waiting.entry.method] }} if the tests pass
      </div>
      <div class="row cures">
        <button
          v-if="queue.waiting.state === 'paused'"
          type="button"
          class="link"
          @click="page.run('resumeMergeQueue')"
        >
          Resume Queue
        </button>
        <button v-if="queue.waiting.problem" type="button" class="link" @click="page.run('chooseTestRunner')">
          Change How Tests Run…
        </button>
        <button type="button" class="link" @click="page.run('cancelQueuedMerge')">Cancel Merge</button>
      </div>
    </BoxLine>
    <BoxLine v-if="queue.obstacle" tone="open">
      {{ ciObstacles[queue.obstacle].text }}
      <template #cure>
        <button type="button" class="link" @click="page.run('mendCi')">{{ ciObstacles[queue.obstacle].fix }}</button>
      </template>
    </BoxLine>
  </template>
  <BoxLine v-else-if="queue.held && failure" tone="bad">
    <b>Held back.</b> The tests failed with it merged into {{ queue.held.branch }} at
    <span class="mono">{{ shortId(failure.onto) }}</span>.{{ redCaveat(queue.held.branch, failure) }}
    <ul v-if="failure.errors.length > 0" class="plain-list" aria-label="Errors of the merge">
      <li v-for="(error, index) in failure.errors" :key="index">
        <button type="button" class="link error" title="Go to the Line" @click="open(index)">
          <span class="mono">{{ describeFileLine(error) }}</span>{{ ' ' }}<bdi>{{ truncate(error.message, 160) }}</bdi>
        </button>
      </li>
    </ul>
    <div class="row cures">
      <button type="button" class="link" @click="page.run('draftFailureComment')">Draft Comment</button>
      <button type="button" class="link" @click="page.run('openFailureLog')">Open Test Log</button>
      <button type="button" class="link" @click="page.run('dismissHeldBack')">Dismiss</button>
    </div>
  </BoxLine>
  <BoxLine v-else-if="queue.held" tone="open">
    {{ describeHeld(queue.held) }}
    <template #cure>
      <button type="button" class="link" @click="page.run('dismissHeldBack')">Dismiss</button>
    </template>
  </BoxLine>
</template>

<style scoped>
.error {
  min-height: 24px;
  text-align: start;
  overflow-wrap: anywhere;
}

.error bdi {
  color: var(--text);
}

.cures {
  gap: 0 16px;
}
</style>
