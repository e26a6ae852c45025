<script setup lang="ts">
import { describeUpdate, type StackView } from '../../../src/model/changes/push-plan'
import type { Place } from '../../../src/model/drafts/draft'
import { request } from '../../host'
import UiButton from '../controls/UiButton.vue'
import UiIcon from '../controls/UiIcon.vue'
import { useActing } from './acting'

/** With `isMain`, the form's own button updates the stack. */
defineProps<{ stack: StackView; place: Place; isMain: boolean }>()
const { busy, problem, act } = useActing()
</script>

<template>
  <section class="stack" aria-label="Stack">
    <h2>Your stack, lowest first</h2>
    <ol class="plain-list">
      <li v-for="update in stack.updates" :key="update.id" class="row tight">
        <UiIcon :name="update.problem ? 'warning' : 'layers'" :class="update.problem ? 'yellow' : 'gray'" />
        <div class="grow" :title="update.commits.join('\n')">
          <bdi>{{ update.title }}</bdi>
          <div class="quiet">{{ describeUpdate(update) }}</div>
        </div>
      </li>
    </ol>
    <div v-if="!isMain && stack.updates.some((update) => !update.problem)" class="row">
      <UiButton :disabled="busy" @click="act(() => request('send', { place, shown: stack.key }))">
        {{ busy ? 'Sending…' : 'Update Stack' }}
      </UiButton>
      <span class="quiet">This pushes all of them, with the note below. Push Revision pushes only this patch.</span>
    </div>
    <div v-if="problem" class="notice red" role="alert">
      <span>{{ problem }}</span>
    </div>
  </section>
</template>

<style scoped>
li.row {
  align-items: start;
  margin-bottom: 4px;
}

.codicon {
  margin-top: 2px;
}
</style>
