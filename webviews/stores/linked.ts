import { defineStore } from 'pinia'
import { nextTick, ref, watch } from 'vue'
import { onMessage } from '../host'
import { usePage } from './page'

/** The comment that a link has led to. All that could hide it gives way: the tab, a folded thread, undrawn events. */
export const useLinked = defineStore('linked', () => {
  const page = usePage()
  const post = ref<string>()
  const waiting = ref(false)

  onMessage((message) => {
    if (message.type !== 'reveal' || message.post === undefined) return
    post.value = message.post
    page.tab = 'activity'
    waiting.value = true
  })
  watch([waiting, () => page.shown], async () => {
    await nextTick()
    const id = `post-${post.value ?? ''}`
    if (!waiting.value || !document.getElementById(id)) return
    waiting.value = false
    document.getElementById(id)?.scrollIntoView({ block: 'center' })
    await page.highlight(id)
  })
  return { post }
})
