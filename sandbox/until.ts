import { setTimeout } from 'node:timers/promises'

/** Resolves with the first truthy answer of `check`. A check that throws is asked again. */
export async function until<T>(what: string, check: () => T | Promise<T>, timeoutMs = 30_000): Promise<NonNullable<T>> {
  const deadline = Date.now() + timeoutMs
  let cause: unknown
  while (Date.now() < deadline) {
    try {
      const answer = await check()
      if (answer) return answer
    } catch (error) {
      cause = error
    }
    await setTimeout(25)
  }
  throw new Error(`Gave up waiting for ${what}`, { cause })
}
