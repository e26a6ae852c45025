import type { Git } from '../git/git'
import { pickedCommits, type SeriesCommit } from '../git/series'
import { Failure } from '../model/failure'
import type { Conflict } from '../model/merging/landing'
import { sidesOf, trialMerge } from './trial-merge'

/** The trees that a person made of conflicts, by `conflictKey`. */
export type Resolutions = ReadonlyMap<string, string>

export function conflictKey({ ours, theirs }: Pick<Conflict, 'ours' | 'theirs'>): string {
  return `${ours} ${theirs}`
}

export type Combined = { tree: string; resolved: boolean; conflict?: undefined } | { conflict: Conflict }

export async function combine(scratch: Git, ours: string, theirs: string, resolutions: Resolutions): Promise<Combined> {
  const resolved = resolutions.get(conflictKey({ ours, theirs }))
  if (resolved !== undefined) return { tree: resolved, resolved: true }
  const { tree, conflicts } = await trialMerge(scratch, ours, theirs)
  return conflicts.length > 0 ? { conflict: { ours, theirs, files: conflicts } } : { tree, resolved: false }
}

export interface Replay {
  /** The commits that stay, each with its tree on the new base; up to the conflict, if there is one. */
  steps: { commit: SeriesCommit; tree: string }[]
  /** Those whose change the new base has already. */
  applied: Set<string>
  tree: string
  resolved: boolean
  conflict?: Conflict | undefined
}

/** Whether the series is one line of commits that starts at `base`. */
export function standsOn(series: readonly SeriesCommit[], base: string): boolean {
  return series.every(({ parents }, index) => parents.length === 1 && parents[0] === (series[index - 1]?.id ?? base))
}

/** What `git rebase` makes of a series: merges are flattened, and a commit goes if it becomes empty, not if it was. */
export async function replay(
  scratch: Git,
  series: readonly SeriesCommit[],
  onto: string,
  resolutions: Resolutions,
): Promise<Replay> {
  const result: Replay = { steps: [], applied: new Set(), tree: await scratch.treeOf(onto), resolved: false }
  const last = series.at(-1)
  if (!last) return result
  const picked = standsOn(series, onto) ? new Set() : await pickedCommits(scratch, onto, last.id)
  const trees = new Map(series.map(({ id, tree }) => [id, tree]))
  for (const commit of series.filter(({ parents }) => parents.length < 2)) {
    const [parent] = commit.parents
    if (parent === undefined) throw new Failure('invalid', 'It holds a history of its own, which cannot be rebased.')
    const parentTree = trees.get(parent) ?? (await scratch.treeOf(parent))
    const wasEmpty = parentTree === commit.tree
    let { tree } = result
    if (!wasEmpty && !picked.has(commit.id)) {
      const next =
        parentTree === tree
          ? { tree: commit.tree, resolved: false, conflict: undefined }
          : await combine(scratch, ...(await sidesOf(scratch, { base: parent, head: commit.id }, tree)), resolutions)
      if (next.conflict) return { ...result, conflict: { ...next.conflict, subject: commit.subject } }
      tree = next.tree
      result.resolved ||= next.resolved
    }
    if (tree === result.tree && !wasEmpty) result.applied.add(commit.id)
    else result.steps.push({ commit, tree })
    result.tree = tree
  }
  return result
}
