import * as v from 'valibot'

/** What the box asks about a conflict, and about the branches that a merged patch leaves. */
export const conflictSchemas = {
  resolve: v.object({ for: v.picklist(['merge', 'rebase']) }),
  resolveFile: v.object({ path: v.string(), how: v.picklist(['open', 'edited', 'ours', 'theirs']) }),
  deleteBranch: v.object({ name: v.string() }),
}

export type ConflictMethod = keyof typeof conflictSchemas

/** The conflict in our own worktree. */
export interface ResolvingView {
  files: string[]
  remaining: string[]
  /** Whether the patch or its base has moved since. */
  stale: boolean
}

/** A local branch of a merged patch that holds nothing else. */
export interface Leftover {
  name: string
  worktree?: string | undefined
}
