import type { HostMessage, Method, Params, Reply, Subject } from '../src/protocol/messages'

export type HostApi = ReturnType<typeof acquireVsCodeApi>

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

let api: HostApi
let saved: SavedState
/** As it was saved when the page was loaded. */
export let restored: Readonly<SavedState>
const listeners = new Set<(message: HostMessage) => void>()
const waiting = new Map<number, (reply: Extract<HostMessage, { type: 'reply' }>) => void>()
// A rebuilt page can still be sent the replies to its earlier self.
let nextId = Date.now() * 1000

function receive({ data: message }: MessageEvent<HostMessage>): void {
  if (message.type === 'reply') {
    waiting.get(message.id)?.(message)
    waiting.delete(message.id)
  } else for (const listener of listeners) listener(message)
}

/** Gives the way to disconnect. */
export function connect(host: HostApi): () => void {
  api = host
  restored = saved = { version: 1, ...(host.getState() as Partial<SavedState> | undefined) }
  window.addEventListener('message', receive)
  return () => {
    window.removeEventListener('message', receive)
    listeners.clear()
    waiting.clear()
  }
}

export function onMessage(listener: (message: HostMessage) => void): void {
  listeners.add(listener)
}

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

export function saveState(change: Partial<SavedState>): void {
  saved = { ...saved, ...change }
  api.setState(saved)
}
