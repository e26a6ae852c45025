import type { FailedTest, Setback } from './queue'

// The rules of the merge queue, apart from git, Radicle and the editor. A link is one patch's commits, made on top of
// the link before it; the first of a chain is made on the target's head.

export type Verdict = { type: 'passed' | 'stopped' } | FailedTest

export interface Queue<Entry, Link extends { entry: Entry }> {
  /** The entries at the front that can be tested together. There are none when the queue is empty. */
  next(): Promise<Entry[]>
  /** Gives the reason where it cannot be made on top of `ahead`. */
  make(entry: Entry, ahead: readonly Link[]): Promise<Link | string>
  /** Whether the chain starts at the target's head, and the person still wants each of its patches. */
  stands(chain: readonly Link[]): Promise<boolean>
  /** Tests the chain's last tip. It may stop once the chain no longer stands, and throws if the tests did not run. */
  test(chain: readonly Link[]): Promise<Verdict>
  /** Moves the target to the chain's last tip in one push, unless the chain no longer stands. */
  push(chain: readonly Link[]): Promise<void>
  holdBack(entry: Entry, setback: Setback): Promise<void>
}

async function chainOf<E, L extends { entry: E }>(queue: Queue<E, L>, entries: readonly E[]): Promise<L[]> {
  const chain: L[] = []
  for (const entry of entries) {
    const link = await queue.make(entry, chain)
    if (typeof link !== 'string') chain.push(link)
    // One that clashes only with patches ahead of it waits, since those may yet fail.
    else if (chain.length === 0) await queue.holdBack(entry, { type: 'taken-out', reason: link })
  }
  return chain
}

/** Lands the chain, or halves it until one link is left that fails right on the target's head. */
async function settle<E, L extends { entry: E }>(queue: Queue<E, L>, chain: readonly L[]): Promise<void> {
  let suspects = chain
  /** Always that of the suspects' last tip. */
  let failure: FailedTest | undefined
  while (suspects[0] && (await queue.stands(suspects))) {
    if (failure && suspects.length === 1) return queue.holdBack(suspects[0].entry, failure)
    const tried = failure ? suspects.slice(0, Math.floor(suspects.length / 2)) : suspects
    const verdict = await queue.test(tried)
    if (verdict.type === 'passed') {
      await queue.push(tried)
      suspects = suspects.slice(tried.length)
    } else if (verdict.type === 'failed') [suspects, failure] = [tried, verdict]
    else return
  }
}

/** Works until nothing waits, or something throws. The target is only ever moved to a tip that has passed. */
export async function runQueue<E, L extends { entry: E }>(queue: Queue<E, L>): Promise<void> {
  for (let entries; (entries = await queue.next()).length > 0;) await settle(queue, await chainOf(queue, entries))
}
