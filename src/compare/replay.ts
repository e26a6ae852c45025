import { emptyTree } from '../git/history'
import { withObjects, type ReadObject } from '../git/objects'
import type { SeriesCommit } from '../git/series'
import { limits } from '../model/limits'
import { foldedMessage, type Folding } from '../model/merging/fixups'
import { combine, type Combined, type Resolutions } from './combine'
import { mergeDisjoint } from './disjoint-merge'
import type { Trials } from './trial-merge'

// To replay is to apply commits one by one on another base, as `git rebase` does.

/** A commit as it is to be made again. */
export interface Replayed extends Folding<SeriesCommit> {
  tree: string
  message: string
}

export interface Replay extends Combined {
  /** The commits that stay. After a conflict, their trees mean nothing. */
  steps: Replayed[]
}

/** Whether the series is one line of commits that starts at `base`. */
export function standsOn(series: readonly SeriesCommit[], base: string): boolean {
  return series.every(({ parents }, index) => parents.length === 1 && parents[0] === (series[index - 1]?.id ?? base))
}

export function unfolded(series: readonly SeriesCommit[]): Folding<SeriesCommit>[] {
  return series.map((commit) => ({ commit, fixups: [] }))
}

/** Applies each commit's change in turn, and gives the tree after each. git is asked only where both sides changed a file. */
async function applyInTurn(trials: Trials, commits: readonly SeriesCommit[], start: string, answers: Resolutions) {
  const { scratch } = trials
  const known = new Map(commits.map(({ id, tree }) => [id, tree]))
  const applied = new Map<SeriesCommit, { tree: string; isRedundant: boolean }>()
  const answered: string[] = []
  let tree = start
  const take = (commit: SeriesCommit, next: string, wasEmpty = false) => {
    applied.set(commit, { tree: next, isRedundant: next === tree && !wasEmpty })
    tree = next
  }
  const untilGitIsNeeded = async (read: ReadObject) => {
    for (const commit of commits.slice(applied.size)) {
      const [parent] = commit.parents
      const base = parent === undefined ? emptyTree : (known.get(parent) ?? (await trials.treeOf(parent)))
      const next = await mergeDisjoint(scratch, read, base, tree, commit.tree)
      if (next === undefined) return commit
      take(commit, next, base === commit.tree)
    }
    return undefined
  }
  for (let commit; (commit = await withObjects(scratch, limits.diffFileBytes, untilGitIsNeeded));) {
    const parent = commit.parents[0] ?? (await trials.standIn(emptyTree, []))
    const next = await combine(trials, ...(await trials.sidesOf(parent, tree, commit.tree)), answers)
    if (next.conflict) return { applied, tree, answered, conflict: { ...next.conflict, subject: commit.subject } }
    answered.push(...next.answered)
    take(commit, next.tree)
  }
  return { applied, tree, answered }
}

/** What `git rebase` makes of a series: merges are flattened, and a commit goes if it becomes empty, not if it was. */
export async function replay(
  trials: Trials,
  series: readonly Folding<SeriesCommit>[],
  onto: string,
  answers: Resolutions,
): Promise<Replay> {
  const foldings = series.filter(({ commit }) => commit.parents.length < 2)
  const commits = foldings.flatMap(({ commit, fixups }) => [commit, ...fixups])
  const { applied, ...result } = await applyInTurn(trials, commits, await trials.treeOf(onto), answers)
  const stays = (commit: SeriesCommit) => !applied.get(commit)?.isRedundant
  const steps = foldings
    // The fixups of a commit that the base has already have nothing to be folded into.
    .flatMap((folding) => (stays(folding.commit) ? folding : unfolded(folding.fixups.filter(stays))))
    .map((folding) => ({
      ...folding,
      tree: applied.get(folding.fixups.at(-1) ?? folding.commit)?.tree ?? result.tree,
      message: foldedMessage(folding),
    }))
  return { ...result, steps }
}
