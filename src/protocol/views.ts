import type { Ci, CiObstacle } from '../model/ci/ci'
import type { LogProblem } from '../model/ci/log-problem'
import type { LocalResult } from '../model/ci/test-result'
import type { Change } from '../model/cobs/activity'
import type { Cob, CobKind } from '../model/cobs/cob'
import type { Actor } from '../model/cobs/permissions'
import type { Content, Place } from '../model/drafts/draft'
import type { Announcement } from '../model/network/announcement'
import type { Names } from '../model/network/people'
import type { Progress } from '../model/operations/progress'
import type { SuggestionState } from '../model/review/suggestion'
import type { Beyond } from './beyond'
import type { BoxView } from './box'
import type { ComposeView } from './compose'
import type { Contents } from './contents'

/** What an id in a text names. */
export interface Reference {
  kind: CobKind | 'commit'
  id: string
  title: string
  status?: string
}

/** The code that an inline thread is about. */
export interface Excerpt {
  outdated: boolean
  /** The file that the thread is in now. */
  path: string
  /** The number of the first of `lines`, which begin with some context. */
  start: number
  lines: string[]
}

export interface CobView extends Beyond {
  type: 'cob'
  cob: Cob
  actor: Actor
  names: Names
  /** The authors here whom the user has blocked. */
  blocked: string[]
  defaultBranch: string
  /** The repository's name, if no working copy of it is open. */
  storedIn?: string | undefined
  delegates: readonly string[]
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
  /** By the key of a run whose log has been read. */
  firstErrors?: Record<string, readonly LogProblem[]>
  /** By the id of a comment, for each of its suggestions. */
  suggestions?: Record<string, SuggestionState[]> | undefined
  ciObstacle?: CiObstacle | undefined
  checkout?: { commit: string | undefined } | undefined
  /** Of the current revision. */
  viewed?: { paths: string[]; total: number } | undefined
  /** The earlier revisions of which the selected one is only a rebase. */
  rebasedFrom?: { revision: string; from: string[] } | undefined
  ready?: boolean
  box?: BoxView | undefined
  /** Whether a merge that release 1.0 began is under way in a working copy. */
  merging: boolean
}

export type View = CobView | ComposeView | { type: 'notice'; text: string; busy: boolean }

export interface DraftsView {
  /** One that has `landed` is being sent, and shows as a comment already. */
  drafts: { place: Place; content: Content; landed: boolean }[]
  unfinished: Progress[]
  problem: string | undefined
}
