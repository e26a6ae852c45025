<script setup lang="ts">
import { computed } from 'vue'
import { methodNames, type Landing } from '../../../src/model/merging/landing'
import { count, listOf } from '../../../src/model/text'
import { useBox } from '../../stores/box'
import { usePage } from '../../stores/page'
import BoxLine from './BoxLine.vue'
import BoxLink from './BoxLink.vue'

const { landing } = defineProps<{ landing: Landing }>()
const page = usePage()
const actions = useBox()
const name = computed(() => methodNames[landing.method])
const reason = computed(() => {
  const { files = [], superseded = false } = landing.heldBack ?? {}
  if (superseded) return 'it would land a superseded revision of a patch beneath'
  return landing.apart
    ? `its result would differ from what was reviewed in ${listOf(files, 20)}`
    : `it would bring back commits that are merged already, and they clash in ${listOf(files, 20)}`
})
const folded = computed(() => landing.commits.filter(({ leftOut }) => leftOut === 'folded').length)
const answers = computed(() =>
  landing.method === 'agree' && landing.earlier
    ? `The answers of ${page.nameOf(landing.earlier.author)}`
    : 'Your answers',
)
const showApart = () => actions.ask('showResult', { for: 'merge', apart: true })
const use = (method: Landing['method']) => actions.ask('chooseMethod', { method, once: true })
</script>

<template>
  <BoxLine v-if="landing.heldBack || landing.instead" :tone="landing.heldBack ? 'bad' : 'plain'">
    <template v-if="landing.heldBack">{{ name }} is held back: {{ reason }}{{ landing.instead ? '. ' : '' }}</template>
    <template v-if="landing.instead">
      {{ methodNames[landing.instead] }}
      {{ landing.heldBack ? 'lands exactly what was reviewed' : 'lands exactly what was reviewed, with no conflict' }}
    </template>
    <template #cure>
      <BoxLink v-if="landing.instead" @click="use(landing.instead)">Use {{ methodNames[landing.instead] }}</BoxLink>
      <BoxLink v-if="landing.apart" @click="showApart">Show the Difference</BoxLink>
    </template>
  </BoxLine>
  <BoxLine v-if="landing.answered.length > 0" tone="open">
    {{ answers }} to conflicts decide what lands in {{ listOf(landing.answered, 20) }}. That has not been reviewed
    <template v-if="landing.apart" #cure>
      <BoxLink @click="showApart">Show {{ landing.method === 'agree' ? 'Their' : 'Your' }} Answers</BoxLink>
    </template>
  </BoxLine>
  <BoxLine v-if="folded > 0 && !landing.heldBack" tone="plain" icon="fold">
    {{ count(folded, 'fixup commit') }}
    {{ folded === 1 ? 'is folded into the commit that it mends' : 'are folded into the commits that they mend' }}
  </BoxLine>
  <BoxLine v-if="landing.fixups.length > 0 && !landing.heldBack" tone="open">
    <bdi>{{
      listOf(
        landing.fixups.map((subject) => `“${subject}”`),
        3,
      )
    }}</bdi>
    would land on {{ landing.branch }}
    unfolded, since
    {{ landing.method === 'rebase' ? 'the patch has no commit to fold it into' : `${name} cannot fold commits` }}
    <template v-if="landing.method !== 'agree'" #cure>
      <BoxLink v-if="landing.method === 'rebase'" @click="use('squash')">Use Squash</BoxLink>
      <BoxLink v-else @click="use('rebase')">Use Rebase and Merge</BoxLink>
    </template>
  </BoxLine>
</template>
