import { differingPaths } from '../git/changes'
import type { Conflict } from '../model/merging/landing'
import { ownName } from './gate'
import type { Trials } from './trial-merge'

/** The trees that a person made of conflicts, by `conflictKey`. */
export type Resolutions = ReadonlyMap<string, string>

export function conflictKey({ ours, theirs }: Pick<Conflict, 'ours' | 'theirs'>): string {
  return `${ours} ${theirs}`
}

export interface Combined {
  /** With conflict markers, while there is a conflict. */
  tree: string
  conflict?: Conflict | undefined
  /** The files that a person decided about: those that conflicted, and any other that they changed meanwhile. */
  answered: string[]
}

/** Merges two commits, and takes the person's answer where they conflict. */
export async function combine(trials: Trials, ours: string, theirs: string, answers: Resolutions): Promise<Combined> {
  const { tree, conflicts } = await trials.merge(ours, theirs)
  if (conflicts.length === 0) return { tree, answered: [] }
  const answer = answers.get(conflictKey({ ours, theirs }))
  if (answer === undefined)
    return { tree, conflict: { ours, theirs, files: [...new Set(conflicts.map(ownName))] }, answered: [] }
  return { tree: answer, answered: [...conflicts, ...(await differingPaths(trials.scratch, tree, answer))] }
}
