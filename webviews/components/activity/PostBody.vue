<script setup lang="ts">
import { computed, ref } from 'vue'
import type { Post } from '../../../src/model/cobs/discussion'
import type { Place } from '../../../src/model/drafts/draft'
import { withSuggestionsAsDiffs } from '../../../src/model/review/suggestion'
import { useDrafts } from '../../stores/drafts'
import { usePage } from '../../stores/page'
import IconButton from '../controls/IconButton.vue'
import MarkdownText from '../controls/MarkdownText.vue'
import PersonName from '../controls/PersonName.vue'
import TimeAgo from '../controls/TimeAgo.vue'
import DraftSlot from '../writing/DraftSlot.vue'
import TextComposer from '../writing/TextComposer.vue'
import ReactionBar from './ReactionBar.vue'

/** A post's text, with its reactions, its history and the ways to change it. */
const props = defineProps<{
  post: Post
  /** A word for it on its buttons. */
  noun: string
  editable: boolean
  deletable?: boolean
  /** Given when the title is edited along with it. */
  title?: string | undefined
  mayBeEmpty?: boolean
  /** Shown in place of an empty text. */
  whenEmpty?: string
  /** The lines it is about, against which a suggestion is shown. */
  quoted?: readonly string[] | undefined
}>()
const page = usePage()
const drafts = useDrafts()
const unfolded = ref(false)
const showingHistory = ref(false)
const place = computed((): Place => ({ type: 'edit', post: props.post.id }))
const entry = computed(() => drafts.at(place.value))
const current = computed(() => ({ text: props.post.body, title: props.title }))
const text = computed(() => {
  const { quoted, post } = props
  return quoted ? withSuggestionsAsDiffs(post.body, quoted, page.shown?.suggestions?.[post.id]) : post.body
})
const reflow = computed(() => page.isDescription(props.post.id))
const edit = () => {
  drafts.open(place.value, { ...current.value, original: current.value })
}
defineExpose({ edit })
</script>

<template>
  <div v-if="page.isBlocked(post.author) && !unfolded && !entry" class="row quiet">
    <span>{{ noun }} by <PersonName :nid="post.author" />, whom you blocked</span>
    <button type="button" class="link" @click="unfolded = true">Show</button>
  </div>
  <div v-else class="stack body">
    <MarkdownText v-if="post.body && (!entry || drafts.isAside(place))" :text="text" :reflow="reflow" />
    <span v-else-if="whenEmpty && !entry" class="quiet">{{ whenEmpty }}</span>
    <DraftSlot v-if="entry" :entry="entry">
      <TextComposer :entry="entry" :label="noun" action="Save" :current="current" :optional="mayBeEmpty" />
    </DraftSlot>
    <div class="row tools">
      <ReactionBar :post="post" />
      <slot />
      <IconButton v-if="editable" icon="edit" :label="`Edit ${noun}`" @click="edit" />
      <IconButton
        v-if="deletable"
        icon="trash"
        :label="`Delete ${noun}`"
        @click="page.change({ type: 'delete', post: post.id })"
      />
      <button
        v-if="post.edits.length > 1"
        type="button"
        class="link"
        title="Show the Edit History"
        :aria-expanded="showingHistory"
        @click="showingHistory = !showingHistory"
      >
        edited
      </button>
    </div>
    <ol v-if="showingHistory" class="plain-list stack" aria-label="Edit history">
      <li v-for="(version, index) in [...post.edits].reverse()" :key="index" class="card padded">
        <div class="quiet"><PersonName :nid="version.author" /> <TimeAgo :at="version.at" /></div>
        <MarkdownText :text="version.body || '*Empty.*'" :reflow="reflow" />
      </li>
    </ol>
  </div>
</template>

<style scoped>
.body {
  gap: 4px;
}

.tools {
  gap: 2px 4px;
}
</style>
