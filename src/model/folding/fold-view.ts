/** Where an edit can go, besides into a commit, which is named by its id. */
export const leaveOut = 'out'
export const newCommit = 'new'

export interface EditView {
  id: string
  path: string
  /** Its first line in the file on disk. */
  line?: number | undefined
  /** What it does, where it has no lines. */
  words?: string | undefined
  /** The start of the hunk, with some context. */
  lines: { mark: ' ' | '-' | '+'; text: string }[]
  /** How many of its lines are not shown. */
  more: number
  /** Whether no commit is plainly the one for it. */
  isUnclear: boolean
  /** The index of the oldest commit that it can go into. */
  earliest: number
  into: string
}

/** What "Fold Edits into Commits" would do. */
export interface FoldView {
  key: string
  /** Oldest first. `patch` is the title of the patch beneath that it belongs to. */
  commits: { id: string; subject: string; message: string; isMerge: boolean; patch?: string | undefined }[]
  edits: EditView[]
  /** A sentence on each `fixup!` commit. */
  fixups: { text: string; folds: boolean }[]
  skipped: string[]
}
