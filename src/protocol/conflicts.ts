import * as v from 'valibot'
import type { ConflictKind, Doubt, MergeSide } from '../model/merging/conflicts'

/** What the box asks about a conflict, and about the branches that a merged patch leaves. */
export const conflictSchemas = {
  resolve: v.object({ for: v.picklist(['merge', 'rebase']) }),
  resolveFile: v.object({ path: v.string(), how: v.picklist(['open', 'edited', 'ours', 'theirs']) }),
  deleteBranch: v.object({ name: v.string() }),
}

export type ConflictMethod = keyof typeof conflictSchemas

export interface ConflictFileView {
  path: string
  kind: ConflictKind
  /** A file is `staged` when git counts it as resolved, but `doubt` says why that may not be the person's answer. */
  state: 'open' | 'staged' | 'resolved'
  doubt?: Doubt | undefined
  /** The side that was kept whole. */
  kept?: MergeSide | undefined
}

/** The conflict in our own worktree. */
export interface ResolvingView {
  /** What the side that the patch goes onto is called: a branch, or "the lower patch". */
  onto: string
  files: ConflictFileView[]
  /** Whether the patch or its base has moved since. */
  stale: boolean
  /** Whether the patch is no longer open, so that all that is left is to undo the merge. */
  halted: boolean
}

/** A local branch of a merged patch that holds nothing else. */
export interface Leftover {
  name: string
  worktree?: string | undefined
}
