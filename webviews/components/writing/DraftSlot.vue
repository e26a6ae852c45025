<script setup lang="ts">
import { describePlace, placeKey } from '../../../src/model/drafts/place'
import { truncate } from '../../../src/model/text'
import { useDrafts, type Entry } from '../../stores/drafts'
import UiIcon from '../controls/UiIcon.vue'

defineProps<{ entry: Entry }>()
const drafts = useDrafts()
</script>

<template>
  <div v-if="drafts.isAside(entry.place)">
    <button
      :data-draft="placeKey(entry.place)"
      type="button"
      class="chip yellow"
      @click="drafts.open(entry.place, entry.content)"
    >
      <UiIcon name="edit" />Unsent draft: {{ truncate(entry.content.text, 50) || describePlace(entry.place) }}
    </button>
  </div>
  <slot v-else />
</template>
