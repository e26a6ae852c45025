<script setup lang="ts">
import type { CommitSummary } from '../../../src/model/changes/change'
import { limits } from '../../../src/model/limits'
import { count } from '../../../src/model/text'
import CopyId from '../controls/CopyId.vue'
import UiIcon from '../controls/UiIcon.vue'

defineProps<{ commits: readonly CommitSummary[] }>()
</script>

<template>
  <h3>
    {{
      commits.length === limits.commitsListed ? `The last ${commits.length} commits` : count(commits.length, 'commit')
    }}
  </h3>
  <ul class="plain-list" aria-label="Commits">
    <li
      v-for="commit in commits"
      :key="commit.id"
      class="row tight"
      :title="[commit.subject, commit.body, commit.author].filter(Boolean).join('\n\n')"
    >
      <UiIcon name="git-commit" class="gray" />
      <slot :commit="commit"
        ><bdi class="grow clip">{{ commit.subject }}</bdi></slot
      >
      <CopyId :id="commit.id" what="commit" />
    </li>
  </ul>
</template>

<style scoped>
li {
  min-height: 24px;
}
</style>
