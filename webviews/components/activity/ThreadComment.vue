<script setup lang="ts">
import { computed } from 'vue'
import type { Comment } from '../../../src/model/cobs/discussion'
import { owns } from '../../../src/model/cobs/permissions'
import { placeKey } from '../../../src/model/drafts/place'
import { limits } from '../../../src/model/limits'
import { findSuggestions } from '../../../src/model/review/suggestion'
import { useDrafts } from '../../stores/drafts'
import { usePage } from '../../stores/page'
import IconButton from '../controls/IconButton.vue'
import NewMark from '../controls/NewMark.vue'
import PersonName from '../controls/PersonName.vue'
import TimeAgo from '../controls/TimeAgo.vue'
import DraftSlot from '../writing/DraftSlot.vue'
import TextComposer from '../writing/TextComposer.vue'
import PostBody from './PostBody.vue'

const props = defineProps<{ comment: Comment; depth: number; quoted?: readonly string[] | undefined }>()
const page = usePage()
const drafts = useDrafts()
const replies = computed(() => drafts.repliesTo.get(props.comment.id))
const mine = computed(() => owns(page.actor, props.comment))
const mayBeSpam = computed(() => page.actor.isDelegate && !page.shown?.delegates.includes(props.comment.author))
const applicable = computed(() => {
  if (!props.quoted || !(page.patch?.author === page.actor.nid || page.shown?.checkout)) return []
  const states = page.shown?.suggestions?.[props.comment.id] ?? []
  return findSuggestions(props.comment.body).flatMap((_, index, all) =>
    states[index] === 'fits' ? { index, label: `Apply Suggestion${all.length > 1 ? ` ${index + 1}` : ''}` } : [],
  )
})
const indent = computed(() => `${12 + 16 * Math.min(props.depth, limits.replyNesting)}px`)
</script>

<template>
  <article :id="`post-${comment.id}`" class="stack" :style="{ paddingLeft: indent }">
    <div class="quiet">
      <PersonName :nid="comment.author" />{{ ' ' }}
      <button
        v-if="depth > 0"
        type="button"
        title="Show the Comment That This Replies To"
        @click="page.highlight(`post-${comment.replyTo}`)"
      >
        {{ depth > limits.replyNesting ? `replied, ${depth} levels deep` : 'replied' }}
      </button>
      <slot v-else />{{ ' ' }}<TimeAgo :at="comment.at" /><NewMark :posts="[comment.id]" />
    </div>
    <PostBody :post="comment" noun="Comment" :editable="mine" :deletable="mine" :quoted="quoted">
      <IconButton icon="reply" label="Reply" @click="drafts.open({ type: 'reply', post: comment.id }, { text: '' })" />
      <IconButton icon="link" label="Copy Link to Comment" @click="page.run('copyCommentLink', { post: comment.id })" />
      <IconButton
        v-if="mayBeSpam"
        icon="circle-slash"
        label="Delete and Block Author…"
        @click="page.run('deleteAndBlock', { nid: comment.author })"
      />
      <button
        v-for="{ index, label } in applicable"
        :key="index"
        type="button"
        class="link"
        @click="page.run('applySuggestion', { post: comment.id, suggestion: index })"
      >
        {{ label }}
      </button>
    </PostBody>
    <DraftSlot v-for="entry in replies" :key="placeKey(entry.place)" :entry="entry">
      <TextComposer :entry="entry" label="Reply" action="Add Reply" />
    </DraftSlot>
  </article>
</template>

<style scoped>
article {
  gap: 4px;
  padding: 8px 12px 6px;
}

article + article {
  border-top: 1px solid var(--line);
}
</style>
