import { computed, ReactiveEffect, shallowRef, type ShallowRef } from '@vue/reactivity'
import { messageOf } from '../model/failure'

export interface Disposable {
  dispose(): unknown
}

type Defer = (task: () => void) => unknown

/** Runs `apply` now, and again, when `defer` says, once for each batch of changes to whatever it read. */
export function autorun(apply: () => void, defer: Defer = queueMicrotask): Disposable {
  const effect = new ReactiveEffect(apply)
  let state: 'idle' | 'queued' | 'stopped' = 'idle'
  effect.scheduler = () => {
    if (state !== 'idle') return
    state = 'queued'
    defer(() => {
      if (state === 'stopped') return
      state = 'idle'
      if (effect.dirty) effect.run()
    })
  }
  effect.run()
  return {
    dispose() {
      state = 'stopped'
      effect.stop()
    },
  }
}

/** Calls `react` now and whenever the answer of `read` changes. What `react` itself reads is not tracked. */
export function onChange<T>(read: () => T, react: (value: T) => void, defer?: Defer): Disposable {
  let last: { value: T } | undefined
  let stopped = false
  const tracking = autorun(() => {
    const value = read()
    if (last && Object.is(last.value, value)) return
    last = { value }
    queueMicrotask(() => {
      if (!stopped) react(value)
    })
  }, defer)
  return {
    dispose() {
      stopped = true
      tracking.dispose()
    },
  }
}

export interface Derived<T> extends Disposable {
  /** Undefined before the first answer, and after a failure. */
  result: Readonly<ShallowRef<T | undefined>>
  /** Why the latest load failed. */
  problem: Readonly<ShallowRef<string | undefined>>
  /** Loads again with the same key. It never rejects. */
  retry: () => Promise<void>
}

function isSame(a: unknown, b: unknown): boolean {
  if (!Array.isArray(a) || !Array.isArray(b)) return Object.is(a, b)
  return a.length === b.length && a.every((item, index) => isSame(item, b[index]))
}

/**
 * The latest answer of `load`, asked again whenever `key` changes. The key holds all of its inputs, and an array is
 * compared item by item. An answer that has been overtaken is dropped.
 */
export function derive<const K, T>(key: () => K, load: (key: K) => Promise<T>): Derived<T> {
  const [result, problem] = [shallowRef<T>(), shallowRef<string>()]
  const current = computed<{ key: K }>((before) => {
    const now = key()
    return before && isSame(before.key, now) ? before : { key: now }
  })
  let asked = 0
  const ask = async () => {
    const ticket = ++asked
    try {
      const value = await load(current.value.key)
      if (ticket === asked) [result.value, problem.value] = [value, undefined]
    } catch (error) {
      if (ticket === asked) [result.value, problem.value] = [undefined, messageOf(error)]
    }
  }
  const tracking = onChange(
    () => current.value,
    () => void ask(),
  )
  return { result, problem, retry: ask, dispose: () => tracking.dispose() }
}

export function disposeAll(parts: Iterable<Disposable>): void {
  for (const part of parts) part.dispose()
}

/** Runs `task` one at a time. Calls that arrive during a run share one more run, which starts after them. */
export function coalesce(task: () => Promise<void>): () => Promise<void> {
  let running: Promise<void> | undefined
  let next: Promise<void> | undefined
  const run = (): Promise<void> => {
    if (!running) return (running = task().finally(() => (running = undefined)))
    return (next ??= running
      .catch(() => undefined)
      .then(() => {
        next = undefined
        return run()
      }))
  }
  return run
}
