import { ownName } from './gate'
import type { Span } from './scratch'
import type { Trials } from './trial-merge'

/**
 * For each of `others`, the files in which it would conflict once `own` is merged into `onto`. A conflict that either
 * has with `onto` itself is not between the two, and one whose changes `onto` has already conflicts with nothing.
 */
export async function clashesWith(trials: Trials, onto: string, own: Span, others: readonly Span[]) {
  const heads = others.map(({ head }) => head)
  const [ours, ...alone] = await trials.mergeEach(onto, [own.head, ...heads])
  const unchanged = await trials.treeOf(onto)
  if (!ours || (ours.tree === unchanged && ours.conflicts.length === 0)) return others.map(() => [])
  const after = await trials.mergeEach(await trials.standIn(ours.tree, [onto, own.head]), heads)
  const clashes: string[][] = []
  for (const [index, { base, head }] of others.entries()) {
    const theirs = alone[index]
    const withTarget = new Set([...ours.conflicts, ...(theirs?.conflicts ?? [])].map(ownName))
    const files = (after[index]?.conflicts ?? []).map(ownName).filter((path) => !withTarget.has(path))
    // Two that start from one commit can be merged with each other, which leaves the target out of it.
    if (withTarget.size > 0 && base === own.base)
      files.push(...(await trials.merge(own.head, head)).conflicts.map(ownName))
    const hasLanded = theirs?.tree === unchanged && theirs.conflicts.length === 0
    clashes.push(hasLanded ? [] : [...new Set(files)])
  }
  return clashes
}
