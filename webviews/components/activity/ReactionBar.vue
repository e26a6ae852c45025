<script setup lang="ts">
import { ref } from 'vue'
import { hasReacted, offeredReactions, type Post } from '../../../src/model/cobs/discussion'
import { listOf } from '../../../src/model/text'
import { usePage } from '../../stores/page'
import IconButton from '../controls/IconButton.vue'

const { post } = defineProps<{ post: Post }>()
const page = usePage()
const choosing = ref(false)
const who = (nids: readonly string[]) => listOf(nids.map((nid) => (nid === page.actor.nid ? 'you' : page.nameOf(nid))))
const isMine = (emoji: string) => hasReacted(post, emoji, page.actor.nid)
/** The selector asks for the coloured form, which Radicle cannot store. */
const face = (emoji: string) => `${emoji}\ufe0f`

function toggle(emoji: string) {
  choosing.value = false
  void page.change({ type: 'react', post: post.id, emoji, active: !isMine(emoji) })
}
</script>

<template>
  <button
    v-for="{ emoji, authors } in post.reactions"
    :key="emoji"
    type="button"
    class="chip"
    :aria-pressed="isMine(emoji)"
    :title="who(authors)"
    @click="toggle(emoji)"
  >
    {{ face(emoji) }} {{ authors.length <= 2 ? who(authors) : authors.length }}
  </button>
  <IconButton icon="reactions" label="React" :aria-expanded="choosing" @click="choosing = !choosing" />
  <span v-if="choosing" class="chip" role="group" aria-label="Reactions" @keydown.escape.stop="choosing = false">
    <button v-for="emoji in offeredReactions" :key="emoji" type="button" class="offer" @click="toggle(emoji)">
      {{ face(emoji) }}
    </button>
  </span>
</template>

<style scoped>
[aria-pressed='true'] {
  border-color: var(--vscode-focusBorder);
  font-weight: 600;
}

.offer {
  min-width: 24px;
  min-height: 24px;
  text-align: center;
}
</style>
