<script setup lang="ts">
import { computed } from 'vue'
import type { Patch } from '../../../src/model/cobs/patch'
import type { CobView } from '../../../src/protocol/views'
import { usePage } from '../../stores/page'
import BoxLine from './BoxLine.vue'
import RedTargetLine from './RedTargetLine.vue'

const { view, patch } = defineProps<{ view: CobView; patch: Patch }>()
const page = usePage()
const isSuspect = computed(() => view.redTarget?.after.some(({ id }) => id === patch.id))
</script>

<template>
  <section v-if="patch.status === 'merged'" class="card padded" aria-label="After the merge">
    <ul class="plain-list">
      <RedTargetLine v-if="isSuspect" />
      <BoxLine tone="plain" icon="git-merge">
        This patch went into <bdi>{{ patch.targetBranch ?? view.defaultBranch }}</bdi>
        <template #cure>
          <button type="button" class="link" @click="page.run('revertPatch')">Revert…</button>
          <button type="button" class="link" @click="page.run('backportPatch')">Backport…</button>
        </template>
      </BoxLine>
    </ul>
  </section>
</template>
