import { setImmediate } from 'node:timers/promises'

/** Several loops can each take a slice in one turn of the event loop. */
const sliceMs = 4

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
