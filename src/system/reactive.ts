import { ReactiveEffect, shallowRef, type ShallowRef } from '@vue/reactivity'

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

/** The latest answer of `load`, asked again whenever `key` changes. An answer that has been overtaken is dropped. */
export function derive<K, T>(
  key: () => K,
  load: (key: K) => Promise<T>,
): Disposable & { result: ShallowRef<T | undefined> } {
  const result = shallowRef<T>()
  let asked = 0
  const tracking = onChange(key, (current) => {
    const ticket = ++asked
    load(current).then(
      (value) => {
        if (ticket === asked) result.value = value
      },
      () => undefined,
    )
  })
  return { result, dispose: () => tracking.dispose() }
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
