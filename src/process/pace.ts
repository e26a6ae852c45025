import { setImmediate } from 'node:timers/promises'

const sliceMs = 8

/** Await its result in a long loop, to let the editor's other work in between. */
export function pace(): () => Promise<void> | undefined {
  let since = performance.now()
  return () =>
    performance.now() - since < sliceMs
      ? undefined
      : setImmediate().then(() => {
          since = performance.now()
        })
}
