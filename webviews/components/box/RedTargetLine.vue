<script setup lang="ts">
import { computed } from 'vue'
import { describeRedTarget } from '../../../src/model/ci/red-target'
import { request } from '../../host'
import { usePage } from '../../stores/page'
import BoxLine from './BoxLine.vue'

const page = usePage()
const red = computed(() => page.shown?.redTarget)
const mostNamed = 3
const open = (word: string) => page.attempt('open the patch', () => request('openReference', { word }))
</script>

<template>
  <BoxLine v-if="red" tone="bad">
    <b>{{ red.branch }} is failing.</b> {{ describeRedTarget(red)
    }}<template v-if="red.after.length > 0"
      >. It began after the merge of
      <template v-for="({ id, title }, index) in red.after.slice(0, mostNamed)" :key="id"
        >{{ index > 0 ? ', ' : '' }}<template v-if="id === page.patch?.id">this patch</template
        ><button v-else type="button" class="link" @click="open(id)">
          <bdi>{{ title }}</bdi>
        </button></template
      >{{ red.after.length > mostNamed ? ` and ${red.after.length - mostNamed} more` : '' }}</template
    >
    <template v-if="red.run" #cure>
      <button type="button" class="link" @click="page.run('openCiLogInEditor', { commit: red.commit, run: red.run })">
        Open {{ red.branch }}’s Log
      </button>
    </template>
  </BoxLine>
</template>

<style scoped>
button {
  text-align: start;
}
</style>
