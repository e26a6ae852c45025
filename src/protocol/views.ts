import type { Change } from '../model/activity'
import type { ChangedFile, CommitSummary } from '../model/change'
import type { Ci, CiObstacle, LocalResult } from '../model/ci'
import type { Cob, CobKind } from '../model/cob'
import type { Content, Place } from '../model/draft'
import type { Announcement } from '../model/outcome'
import type { Names } from '../model/people'
import type { Actor } from '../model/permissions'

/** What an id in a text names. */
export interface Reference {
  kind: CobKind | 'commit'
  id: string
  title: string
  status?: string
}

export type Contents =
  | { type: 'read'; commits: CommitSummary[]; files: ChangedFile[] }
  | { type: 'problem'; reason: string; canFetch: boolean }

/** The code that an inline thread is about. */
export interface Excerpt {
  outdated: boolean
  /** The number of the first of `lines`, which begin with some context. */
  start: number
  lines: string[]
}

export interface CobView {
  type: 'cob'
  cob: Cob
  actor: Actor
  names: Names
  defaultBranch: string
  threshold: number
  announcement: Announcement
  changes: Change[]
  /** For an issue, the patches that mention it. */
  mentions: Reference[]
  /** By the id of a thread's first comment, or the box of a draft. */
  excerpts: Record<string, Excerpt>
  /** Of the revision that the page has selected. */
  contents?: { revision: string; value: Contents } | undefined
  /** By commit. */
  ci: Record<string, Ci>
  localCi: Record<string, LocalResult>
  ciObstacle?: CiObstacle | undefined
  checkout?: { commit: string | undefined } | undefined
  viewed?: { count: number; total: number } | undefined
  merging: boolean
}

/** A patch, a revision or an issue that is yet to be published. */
export interface ComposeView {
  type: 'compose'
  what: 'patch' | 'revision' | 'issue'
  heading: string
  place: Place
  initial: Content
  branch?: string | undefined
  targets: string[]
  contents?: Contents | undefined
}

export type View = CobView | ComposeView | { type: 'notice'; text: string; busy: boolean }

export interface DraftsView {
  drafts: { place: Place; content: Content }[]
  problem: string | undefined
}
