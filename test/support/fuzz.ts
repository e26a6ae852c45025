import fc from 'fast-check'
import { expect } from 'vitest'

/** A valid sample with some bytes changed, added or removed, which reaches further than noise does. */
export const damaged = (sample) =>
  fc.array(fc.tuple(fc.nat(), fc.nat(4), fc.uint8Array({ maxLength: 4 })), { maxLength: 4 }).map((edits) =>
    edits.reduce((bytes, [position, removed, added]) => {
      const at = position % (bytes.length + 1)
      return Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + removed)])
    }, Buffer.from(sample)),
  )

/**
 * Runs `check` on made-up inputs. It gives something truthy for an input that the parser took. One in twenty must be
 * taken, since a parser that refuses everything never gives a wrong answer.
 */
export async function fuzz(inputs, check, numRuns = 1000) {
  let taken = 0
  await fc.assert(
    fc.asyncProperty(inputs, async (input) => {
      if (await check(input)) taken++
    }),
    { numRuns },
  )
  expect(taken, 'inputs that were taken').toBeGreaterThan(numRuns / 20)
}
