import type { HostMessage, Method, Params, Reply, Subject } from '../src/protocol/messages'

const api = acquireVsCodeApi()
const waiting = new Map<number, (reply: Extract<HostMessage, { type: 'reply' }>) => void>()
// A rebuilt page can still be sent the replies to its earlier self.
let nextId = Date.now() * 1000

export function onMessage(listener: (message: HostMessage) => void): void {
  window.addEventListener('message', (event: MessageEvent<HostMessage>) => {
    listener(event.data)
  })
}

onMessage((message) => {
  if (message.type !== 'reply') return
  waiting.get(message.id)?.(message)
  waiting.delete(message.id)
})

export function request<M extends Method>(method: M, params: Params<M>): Promise<Reply<M>> {
  return new Promise((resolve, reject) => {
    const id = nextId++
    waiting.set(id, ({ error, value }) => {
      if (error === undefined) resolve(value as Reply<M>)
      else reject(new Error(error))
    })
    // Through JSON, since Vue's proxies cannot be cloned.
    api.postMessage(JSON.parse(JSON.stringify({ id, method, params })))
  })
}

/** What survives a hidden tab and a reload. The format is in docs/storage.md. Drafts are the host's, and not in it. */
interface SavedState {
  version: 1
  subject?: Subject
  revision?: string | undefined
  tab?: 'activity' | 'revision'
  scroll?: number
  /** The keys of drafts that were put aside. */
  aside?: string[]
  /** The key of the draft that had the keyboard. */
  typing?: string | undefined
}

export const restored: Readonly<SavedState> = { version: 1, ...(api.getState() as Partial<SavedState> | undefined) }
let saved = restored

export function saveState(change: Partial<SavedState>): void {
  saved = { ...saved, ...change }
  api.setState(saved)
}
