import { changedFiles } from '../git/changes'
import type { ChangedFile } from '../model/changes/change'
import { listOf } from '../model/text'
import type { Diffs } from './diffs'
import type { Span } from './scratch'
import { treeOnBase } from './trial-merge'

export interface Interdiff {
  /** The git folder that holds the old side's files. */
  dir: string
  files: ChangedFile[]
  caveat?: string | undefined
}

/** What the author changed from one revision to another, leaving out what the base gained in a rebase. */
export async function interdiff(diffs: Diffs, from: Span, to: Span): Promise<Interdiff> {
  if (from.base === to.base)
    return { dir: diffs.storage.dir, files: await diffs.files({ base: from.head, head: to.head }) }
  return diffs.remember(`interdiff ${from.base} ${from.head} ${to.base} ${to.head}`, () =>
    acrossRebase(diffs, from, to),
  )
}

async function acrossRebase(diffs: Diffs, from: Span, to: Span): Promise<Interdiff> {
  const scratch = await diffs.scratch()
  const { tree, conflicts } = await treeOnBase(diffs, from, to.base)
  const caveat = `The author had to resolve conflicts in ${listOf(conflicts)} while rebasing. There, the left side shows the conflict markers, and the right side shows how they were resolved.`
  return {
    dir: scratch.dir,
    files: await changedFiles(scratch, tree, to.head),
    caveat: conflicts.length > 0 ? caveat : undefined,
  }
}
