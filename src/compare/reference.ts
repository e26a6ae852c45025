import { combine, type Combined, type Resolutions } from './combine'
import type { Span } from './scratch'
import type { Trials } from './trial-merge'

/** One head to be merged. */
export interface Part {
  head: string
  /** The heads beneath it whose changes must not come along: they were merged as other commits, or superseded. */
  cuts: string[]
  /** Whether its own commits are one line on top of its only cut. */
  isStraight: boolean
}

export function whole(head: string): Part {
  return { head, cuts: [], isStraight: false }
}

/** What was reviewed, as it would be on the target. Its `conflict` is the first. */
export interface Reference extends Combined {
  /** The files of every conflict that has no answer. */
  conflicts: string[]
}

async function sidesOf(trials: Trials, { base: ours, head }: Span, { cuts, isStraight }: Part) {
  const [cut] = cuts
  if (cut === undefined) return [ours, head] as const
  const tree = await trials.treeOf(ours)
  if (isStraight) return trials.sidesOf(cut, tree, await trials.treeOf(head))
  // With the cuts as its parents, git takes their changes for merged, and still finds what else the two sides share.
  return [await trials.standIn(tree, [ours, ...cuts]), head] as const
}

/** Plain three-way merges of each part in turn, by git itself. It looks at no single commit, as a rebase does. */
export function referenceOf(
  trials: Trials,
  onto: string,
  parts: readonly Part[],
  answers: Resolutions,
): Promise<Reference> {
  return trials.remember('reference', [onto, parts, [...answers]], async () => {
    const reference: Reference = { tree: await trials.treeOf(onto), conflicts: [], answered: [] }
    let base = onto
    for (const part of parts) {
      const sides = await sidesOf(trials, { base, head: part.head }, part)
      const { tree, conflict, answered } = await combine(trials, sides[0], sides[1], answers)
      reference.tree = tree
      reference.conflict ??= conflict
      reference.conflicts.push(...(conflict?.files ?? []))
      reference.answered.push(...answered)
      if (part !== parts.at(-1)) base = await trials.standIn(tree, [base, part.head])
    }
    return reference
  })
}
