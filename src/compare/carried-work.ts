import { differingPaths } from '../git/changes'
import type { SeriesCommit } from '../git/series'
import type { Trials } from './trial-merge'

/** The files in which a merge commit holds more than merging its parents gives. No other commit has that work. */
export async function carriedWork(trials: Trials, { tree, parents }: SeriesCommit): Promise<string[]> {
  const [first, ...others] = parents
  if (first === undefined || others.length === 0) return []
  let merged = first
  const conflicts: string[] = []
  for (const other of others) {
    // Parents with no history in common do not merge, so all that they bring counts.
    const trial = await trials.merge(merged, other).catch(() => undefined)
    if (!trial) break
    conflicts.push(...trial.conflicts)
    merged = await trials.standIn(trial.tree, [merged, other])
  }
  return [...new Set([...conflicts, ...(await differingPaths(trials.scratch, merged, tree))])]
}
