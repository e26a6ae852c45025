<script setup lang="ts">
import { useBox } from '../stores/box'
import { useLinked } from '../stores/linked'
import { usePage } from '../stores/page'
import CobPage from './CobPage.vue'
import ComposePage from './ComposePage.vue'
import PageNotices from './PageNotices.vue'

const page = usePage()
// Made now, so that they hear a request to go to the box or a comment that comes before that is drawn.
useBox()
useLinked()
</script>

<template>
  <main>
    <CobPage v-if="page.view.type === 'cob'" :view="page.view" />
    <ComposePage v-else-if="page.view.type === 'compose'" :view="page.view" />
    <template v-else>
      <h1 class="unseen">Radicle</h1>
      <p :class="page.view.busy ? 'quiet' : 'notice yellow'">
        <span>{{ page.view.text }}</span>
      </p>
    </template>
    <PageNotices />
  </main>
</template>
