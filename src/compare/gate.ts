import { differingPaths } from '../git/changes'
import type { Git } from '../git/git'
import { Failure } from '../model/failure'
import { listOf } from '../model/text'

// The one rule behind "what lands is what was reviewed". The box asks it about each plan, and every push asks it again
// about the commits that were made.

/** What a result is held against. It is plain data, and its trees are in the scratch repository. */
export interface Reviewed {
  /** The tree of the reference: a plain merge of what was reviewed. */
  tree: string
  /** The files that the reference could not merge. */
  conflicts: string[]
  /** The files that a person decided about in a conflict. They alone may differ from the reference. */
  answered: string[]
}

/** What lets one push through: the reference, and the tree that the person was shown. */
export interface Clearance extends Reviewed {
  shown: string
}

/** For recording a merge that adds nothing to a target whose tree this is. */
export function unchanged(tree: string): Clearance {
  return { tree, shown: tree, conflicts: [], answered: [] }
}

/** git sets a file that collides with a folder aside, under a name that ends in one side's id. */
export function ownName(path: string): string {
  return path.replace(/~[0-9a-f]{40}(_\d+)?$/, '')
}

/** The files in which a tree, or a commit, is not what was reviewed. */
export async function unreviewedFiles(git: Git, result: string, reviewed: Reviewed): Promise<string[]> {
  const differing = result === reviewed.tree ? [] : await differingPaths(git, reviewed.tree, result)
  const answered = new Set(reviewed.answered.map(ownName))
  return [...new Set([...reviewed.conflicts, ...differing].map(ownName))].filter((path) => !answered.has(path))
}

export function heldBackFailure(files: readonly string[]): Failure {
  return new Failure(
    'invalid',
    `The result would differ from what was reviewed in ${listOf(files)}, so nothing was pushed.`,
  )
}

/** Throws unless `commit`, which is about to be pushed, holds what was reviewed and what was shown. */
export async function passGate(git: Git, commit: string, clearance: Clearance): Promise<void> {
  const tree = await git.treeOf(commit)
  const unshown = tree === clearance.shown ? [] : await differingPaths(git, clearance.shown, tree)
  const files = new Set([...(await unreviewedFiles(git, tree, clearance)), ...unshown])
  if (files.size > 0) throw heldBackFailure([...files])
}
