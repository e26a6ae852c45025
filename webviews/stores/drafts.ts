import { defineStore } from 'pinia'
import { computed, nextTick, reactive, ref, shallowReactive, shallowRef, watch } from 'vue'
import type { Content, Place } from '../../src/model/drafts/draft'
import { isBlank, placeKey } from '../../src/model/drafts/place'
import { messageOf } from '../../src/model/failure'
import type { DraftsView } from '../../src/protocol/views'
import { onMessage, request, restored, saveState } from '../host'
import { usePage } from './page'

export interface Entry {
  place: Place
  content: Content
  /** Whether the host has it. An open composer that has not been typed in is not a draft yet. */
  stored: boolean
  /** Saves that the host has not answered. Until it has, its word on this draft is out of date. */
  saving: number
  sending: boolean
  /** Whether its comment is on the page already, though the send has not ended. */
  landed: boolean
  error: string | undefined
}

/** The page's copy of the host's drafts, and the state of each one's composer. */
export const useDrafts = defineStore('drafts', () => {
  const page = usePage()
  const entries = shallowReactive(new Map<string, Entry>())
  const aside = reactive(new Set(restored.aside))
  const problem = ref<string>()
  const unfinished = shallowRef<DraftsView['unfinished']>([])
  /** The key of the composer that is to take the keyboard. */
  const wantsFocus = ref<string>()
  /** The key of the composer that had it when the page was hidden. */
  const hadFocus = ref(restored.typing)
  const discarded = shallowRef<{ place: Place; content: Content }>()
  const all = computed(() => [...entries.values()].filter((entry) => !entry.landed))
  /** The keys of discards that the host has not answered. Until it has, it may still list them. */
  const discarding = new Set<string>()
  const openers = new Map<string, Element | null>()

  function entryFor(place: Place, content: Content): Entry {
    const entry =
      entries.get(placeKey(place)) ??
      shallowReactive({ place, content, stored: false, saving: 0, sending: false, landed: false, error: undefined })
    entries.set(placeKey(place), entry)
    return entry
  }

  function adopt({ drafts }: DraftsView): void {
    const keys = new Set(drafts.map(({ place }) => placeKey(place)))
    for (const [key, entry] of entries)
      if (entry.stored && entry.saving === 0 && !entry.sending && !keys.has(key)) entries.delete(key)
    for (const { place, content, landed } of drafts) {
      if (discarding.has(placeKey(place))) continue
      const entry = entryFor(place, content)
      entry.landed = landed
      if (entry.saving > 0) continue
      entry.stored = true
      if (JSON.stringify(entry.place) !== JSON.stringify(place)) entry.place = place
      if (JSON.stringify(entry.content) !== JSON.stringify(content)) entry.content = content
    }
  }

  onMessage((message) => {
    if (message.type === 'drafts') {
      problem.value = message.problem
      unfinished.value = message.unfinished
      adopt(message)
    }
    if (message.type !== 'reveal' || !message.compose) return
    const { compose: place, content } = message
    const entry = entries.get(placeKey(place))
    const initial = entry?.content ?? content
    if (initial) open(place, initial)
    if (entry && content && place.type === 'review') setVerdict(entry, content.verdict)
  })
  watch(aside, () => {
    saveState({ aside: [...aside] })
  })

  function open(place: Place, initial: Content): void {
    const key = placeKey(place)
    entryFor(place, initial)
    aside.delete(key)
    openers.set(key, document.activeElement)
    wantsFocus.value = key
    if (place.type !== 'edit') page.tab = 'activity'
  }

  async function returnFocus(key: string): Promise<void> {
    const opener = openers.get(key)
    openers.delete(key)
    await nextTick()
    // A send can end after the writer has gone on to another part of the editor.
    if (!document.hasFocus() || document.activeElement !== document.body) return
    const target =
      opener?.isConnected && opener !== document.body
        ? opener
        : document.querySelector(`[data-draft="${CSS.escape(key)}"]`)
    if (target instanceof HTMLElement) target.focus()
  }

  function close({ place }: Entry): void {
    entries.delete(placeKey(place))
    aside.delete(placeKey(place))
    void returnFocus(placeKey(place))
  }

  async function save(entry: Entry, change: Partial<Content>): Promise<void> {
    const content = (entry.content = { ...entry.content, ...change })
    entry.stored = !isBlank(content)
    entry.saving++
    try {
      await request('saveDraft', { place: entry.place, content })
    } catch (error) {
      entry.stored = false
      entry.error = `The draft was not saved. ${messageOf(error)}`
    } finally {
      entry.saving--
    }
  }

  /** A verdict alone is no draft, so that one which was never sent cannot turn up in a later review. */
  function setVerdict(entry: Entry, verdict: Content['verdict']): void {
    if (entry.stored) void save(entry, { verdict })
    else entry.content = { ...entry.content, verdict }
  }

  /** Carries the words to another place. A draft that is there already is opened instead, and both are kept. */
  function move(entry: Entry, place: Place): void {
    const isTaken = entries.get(placeKey(place))?.stored === true
    open(place, entry.content)
    if (isTaken && entry.stored) return
    const moved = entryFor(place, entry.content)
    if (!isTaken) moved.content = entry.content
    if (entry.stored) void save(moved, {})
    remove(entry)
  }

  async function send(entry: Entry): Promise<void> {
    if (entry.sending) return
    entry.sending = true
    entry.error = undefined
    const shown = page.view.type === 'compose' ? page.view.pushPlan?.key : undefined
    try {
      await save(entry, {})
      const made = await request('send', { place: entry.place, shown })
      close(entry)
      if (made !== undefined) void page.highlight(`post-${made}`)
    } catch (error) {
      entry.landed = false
      entry.error = messageOf(error)
      // The button that was pressed has been disabled meanwhile, which drops the keyboard.
      if (document.hasFocus() && document.activeElement === document.body) wantsFocus.value = placeKey(entry.place)
    } finally {
      entry.sending = false
    }
  }

  function putAside(entry: Entry): void {
    if (!entry.stored || (entry.place.type === 'review' && entry.content.text.trim() === '')) {
      remove(entry)
      return
    }
    aside.add(placeKey(entry.place))
    void returnFocus(placeKey(entry.place))
  }

  function discard(entry: Entry): void {
    if (entry.stored) discarded.value = { place: entry.place, content: entry.content }
    remove(entry)
  }

  function remove(entry: Entry): void {
    close(entry)
    if (!entry.stored && entry.error === undefined) return
    const key = placeKey(entry.place)
    discarding.add(key)
    void request('discardDraft', { place: entry.place }).finally(() => discarding.delete(key))
  }

  function undoDiscard(): void {
    if (!discarded.value) return
    const { place, content } = discarded.value
    const since = entries.get(placeKey(place))
    discarded.value = undefined
    open(place, content)
    void save(
      entryFor(place, content),
      since?.stored ? { ...content, text: `${content.text}\n\n${since.content.text}` } : content,
    )
  }

  return {
    problem,
    unfinished,
    wantsFocus,
    hadFocus,
    discarded,
    all,
    repliesTo: computed(() => {
      const replies = new Map<string, Entry[]>()
      for (const entry of all.value) {
        if (entry.place.type === 'reply')
          replies.set(entry.place.post, [...(replies.get(entry.place.post) ?? []), entry])
      }
      return replies
    }),
    at: (place: Place) => entries.get(placeKey(place)),
    isAside: (place: Place) => aside.has(placeKey(place)),
    open,
    save,
    setVerdict,
    move,
    send,
    putAside,
    discard,
    undoDiscard,
  }
})
