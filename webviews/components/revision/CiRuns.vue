<script setup lang="ts">
import { computed } from 'vue'
import { ciObstacles, logUrl, runDuration, runKey, runLook, runOrigin, type JudgedRun } from '../../../src/model/ci/ci'
import { localRunKey } from '../../../src/model/ci/log-problem'
import { hasVerdict, localFacts, localLooks } from '../../../src/model/ci/test-result'
import { duration } from '../../../src/model/time'
import { usePage } from '../../stores/page'
import CiBadge from '../controls/CiBadge.vue'
import IconButton from '../controls/IconButton.vue'
import PersonName from '../controls/PersonName.vue'
import UiIcon from '../controls/UiIcon.vue'
import FirstErrors from './FirstErrors.vue'

const { commit } = defineProps<{ commit: string }>()
const page = usePage()
const ci = computed(() => page.ciOf(commit))
const local = computed(() => page.shown?.localCi[commit])
const obstacle = computed(
  () => ci.value.state === 'none' && page.shown?.ciObstacle && ciObstacles[page.shown.ciObstacle],
)

function facts(run: JudgedRun): string {
  const took = runDuration(run, page.now)
  const standing = !run.trusted
    ? 'unknown node'
    : run.byAuthor
      ? 'by its author'
      : !run.decides && 'replaced by a later run'
  return [took !== undefined && duration(took), runOrigin(run), standing].filter(Boolean).join(' · ')
}

/** Beside the log the page is narrow, and this part must stay in sight. */
function openLog(run: JudgedRun) {
  page.tab = 'revision'
  void page.run('openCiLogInEditor', { commit, run: runKey(run), beside: true })
}
</script>

<template>
  <div class="stack runs" role="group" aria-label="CI">
    <div class="row">
      <h3>CI</h3>
      <CiBadge :ci="ci" />
      <span class="grow" />
      <IconButton icon="play" label="Run CI Locally" @click="page.run('runCiLocally', { commit })" />
    </div>
    <div v-if="obstacle" class="notice yellow row">
      <span>{{ obstacle.text }}</span>
      <button type="button" class="link" @click="page.run('mendCi')">{{ obstacle.fix }}</button>
    </div>
    <div v-for="problem in ci.problems" :key="problem" class="notice yellow">
      <span>{{ problem }}</span>
    </div>
    <ul v-if="ci.runs.length > 0 || local" class="plain-list">
      <li v-for="run in [...ci.runs].reverse()" :key="runKey(run)">
        <div class="row tight">
          <UiIcon :name="runLook(run).icon" :class="runLook(run).color" />
          <span class="grow"
            >{{ run.state }} on <PersonName :nid="run.node" /> <span class="quiet">{{ facts(run) }}</span></span
          >
          <IconButton
            v-if="!run.trusted"
            icon="workspace-trusted"
            label="Trust This CI Node"
            @click="page.run('trustCiNode', { nid: run.node })"
          />
          <template v-if="logUrl(run)">
            <IconButton icon="output" label="Open Log in Editor" @click="openLog(run)" />
            <IconButton
              icon="link-external"
              label="Open Log in Browser"
              :title="run.log"
              @click="page.run('openCiLog', { commit, run: runKey(run) })"
            />
          </template>
        </div>
        <FirstErrors v-if="run.state === 'failed'" :commit="commit" :run="runKey(run)" />
      </li>
      <li v-if="local">
        <div class="row tight">
          <UiIcon name="vm" :class="localLooks[local.state].color" />
          <span class="grow"
            >{{ localLooks[local.state].text }} <span class="quiet">{{ localFacts(local) }}</span></span
          >
          <template v-if="hasVerdict(local)">
            <IconButton icon="output" label="Open Log of Local Run" @click="page.run('openLocalCiLog', { commit })" />
            <IconButton
              v-if="!local.isPublished"
              icon="cloud-upload"
              label="Publish Result"
              @click="page.run('publishCiResult', { commit })"
            />
          </template>
        </div>
        <FirstErrors v-if="local.state === 'failed'" :commit="commit" :run="localRunKey(commit)" />
      </li>
    </ul>
  </div>
</template>

<style scoped>
.runs {
  gap: 4px;
}
</style>
