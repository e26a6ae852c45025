import type { Ci, CommitJobs } from '../ci/ci'
import type { CobKind } from '../cobs/cob'
import { currentRevision, isActive, type Patch } from '../cobs/patch'

/** One of Radicle's notifications: a peer moved one ref. What is optional is not in rad's own listing. */
export interface InboxRow {
  /** rad's number for the notification. */
  number: string
  unread: boolean
  kind: CobKind | 'identity' | 'branch' | 'job' | 'other'
  /** A branch's name, or an object's shortened id. */
  name: string
  /** A title, a commit's subject, or the type of an object that rad does not know. */
  summary: string
  state: string
  /** The alias of the peer whose change it is. Empty when none is known. */
  alias: string
  /** The whole id of an object. */
  id?: string | undefined
  sender?: string | undefined
  /** Where the ref stands now. A deleted one has no tip. */
  tip?: string | undefined
  arrivedAt?: number | undefined
  /** By the peer's clock. It orders what one fetch brought. */
  madeAt?: number | undefined
  /** Who opened the patch or the issue. */
  author?: string | undefined
  /** Whether the patch or the issue names the person: as an author of any part, an assignee, or in a mention. */
  involvesMe?: boolean | undefined
  /** The commit that a CI job is about, with the runs that its notifications tell of. */
  tested?: (TestedCommit & { jobs: CommitJobs; authors?: readonly string[] }) | undefined
}

export interface TestedCommit {
  commit: string
  /** The title of its patch where that is known, and else its own subject. */
  subject: string
  isMoot?: boolean | undefined
}

/** The notifications of one stored repository, newest first. */
export interface InboxList {
  name?: string | undefined
  delegates?: readonly string[] | undefined
  rows: readonly InboxRow[]
}

/** Passes stay unread in Radicle for good, so they pile up. Only this many of a repository's newest jobs are judged. */
export const mostJudgedJobs = 50

/** Whether a commit's result no longer matters, since each patch that proposed it has moved on or is no longer open. */
export function isMoot(commit: string, patches: readonly Patch[]): boolean {
  const proposing = patches.filter(({ revisions }) => revisions.some(({ head }) => head === commit))
  const matters = (patch: Patch) =>
    (isActive(patch) && currentRevision(patch).head === commit) || patch.merges.some((merge) => merge.commit === commit)
  return proposing.length > 0 && !proposing.some(matters)
}

export function newestFirst(a: InboxRow, b: InboxRow): number {
  return (
    (b.arrivedAt ?? 0) - (a.arrivedAt ?? 0) || (b.madeAt ?? 0) - (a.madeAt ?? 0) || Number(b.number) - Number(a.number)
  )
}

/** `new` has the mark of what is unread. `needs-you` has that too, and counts on the badge. */
export type Attention = 'none' | 'new' | 'needs-you'

export interface AttentionFacts {
  /** For a job: the result of its commit, unless a later revision or a merge has made that moot. */
  ci?: Pick<Ci, 'state' | 'untrusted'> | undefined
  /** For a change to the identity. */
  awaitsMyVote?: boolean | undefined
}

/** The one rule for the unread mark and for the badge. */
export function attentionFor(
  { unread, kind, state, involvesMe }: Pick<InboxRow, 'unread' | 'kind' | 'state' | 'involvesMe'>,
  { ci, awaitsMyVote }: AttentionFacts = {},
): Attention {
  if (!unread) return 'none'
  // Anyone can publish a failure, so a stranger's is shown and not counted.
  if (kind === 'job') return ci?.state !== 'failed' ? 'none' : ci.untrusted ? 'new' : 'needs-you'
  if (kind === 'identity') return awaitsMyVote ? 'needs-you' : 'new'
  if (kind === 'patch' || kind === 'issue') return state === 'open' || involvesMe !== false ? 'needs-you' : 'new'
  return 'new'
}
