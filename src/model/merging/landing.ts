import type { CommitSummary } from '../changes/change'
import type { Patch, PatchStatus } from '../cobs/patch'
import { listOf } from '../text'

/** `agree` takes the commit that someone else merged with. `record` is for changes that the target has already. */
export const mergeMethods = ['rebase', 'squash', 'merge', 'fast-forward', 'agree', 'record'] as const
export type MergeMethod = (typeof mergeMethods)[number]

export const methodNames: Record<MergeMethod, string> = {
  rebase: 'Rebase and Merge',
  squash: 'Squash',
  merge: 'Merge Commit',
  'fast-forward': 'Fast-Forward',
  agree: 'Use the Same Commit',
  record: 'Mark as Merged',
}

/** Another patch, as far as naming it needs. */
export interface Neighbour {
  id: string
  title: string
  status: PatchStatus
  rejected: boolean
}

export function describeNeighbour({ status, rejected }: Neighbour): string {
  return rejected && status !== 'merged' ? `${status}, rejected` : status
}

export interface LandingCommit {
  id: string
  subject: string
  author: string
  /** The other patch that it belongs to. */
  patch?: Neighbour | undefined
  /**
   * Why it does not land: the target has its change; it is a merge, which a rebase flattens; it is a fixup, which goes
   * into another commit; or a later revision of its patch lands in its place.
   */
  leftOut?: 'applied' | 'merge' | 'folded' | 'superseded' | undefined
}

/** Two commits that do not merge by themselves. The same conflict always has the same two ids. */
export interface Conflict {
  ours: string
  theirs: string
  files: string[]
  /** In a rebase, the commit that does not apply. */
  subject?: string | undefined
}

/** How far those who must merge a patch have come. */
export interface Agreement {
  merged: string[]
  /** How many more, out of `others`. */
  needed: number
  others: string[]
}

export function describeAgreement({ needed, others }: Agreement, nameOf: (nid: string) => string): string {
  const names = listOf(others.map(nameOf))
  if (needed > others.length)
    return 'Radicle needs more merges to call the patch merged than there are people who may push to this branch'
  return `${needed === others.length ? names : `${needed} of ${names}`} must also merge it, as the same commit`
}

/** What a merge or a rebase would give, set against what was reviewed. */
export interface Result {
  /** The commit that it goes onto. */
  onto: string
  conflict?: Conflict | undefined
  /** The files that result. Absent on a conflict, and when it is held back. */
  tree?: string | undefined
  /** Why it may not be pushed: it differs from what was reviewed in `files`, or holds a superseded revision. */
  heldBack?: { files: string[]; superseded: boolean } | undefined
  /** Whether the result holds conflicts that the person resolved. */
  resolved: boolean
  /** The files in which answers to conflicts make the result differ from a plain merge. */
  answered: string[]
  /** The trees of a plain merge and of the result, where they differ. */
  apart?: { from: string; to: string } | undefined
}

/** A patch beneath the one that is shown. */
export interface Lower extends Neighbour {
  /** The number of its revision that counts: for an open patch the latest, which is the one that would land. */
  revision: number
  head: string
  /** The number of the earlier revision that the patch above it was built on, when it has moved on since. */
  builtOn?: number | undefined
}

/** What a merge would do: all that the person is shown before it. */
export interface Landing extends Result {
  /** Names every fact that the result depends on. A merge goes ahead only if it is still the same. */
  key: string
  revision: string
  head: string
  branch: string
  behind: number
  method: MergeMethod
  methods: MergeMethod[]
  /** When the method conflicts or is held back, another that lands exactly what was reviewed. */
  instead?: MergeMethod | undefined
  commits: LandingCommit[]
  /** The subjects of the `fixup!`, `squash!` and `amend!` commits that would land as they are. */
  fixups: string[]
  /** Nearest first. */
  beneath: Lower[]
  /** When it has landed: the target's equals of its commits, and whether that code has changed since. */
  landed?: { commits: { id: string; subject: string }[]; changedSince: boolean } | undefined
  /** Whether the branch would get other files than the revision's head has, which CI ran on. */
  untested: boolean
  /** For a squash or a merge commit. */
  message?: string | undefined
  /** For a squash. */
  author?: string | undefined
  /** Someone else's merge. */
  earlier?: { author: string; tip: string } | undefined
  /** Commits of the person's own copy of the branch that the others have not taken: built on, or else replaced. */
  unshared?: { count: number; replaced: boolean } | undefined
}

/** What "Rebase Patch" would do. */
export interface Rebasing extends Result {
  key: string
  /** The patch beneath, when it goes onto that patch's latest revision and not onto the target. */
  beneath?: Neighbour | undefined
  commits: number
}

const recentPatches = 10

/** The way of merging that a branch's newest first-parent commits, and the patches merged among them, show. */
export function usualMethod(history: readonly CommitSummary[], patches: readonly Patch[]): MergeMethod {
  const share = (fits: (commit: CommitSummary) => boolean) => history.filter(fits).length / history.length
  if (share(({ parents }) => parents.length > 1) >= 1 / 3) return 'merge'
  const squashed = new Map<string, boolean>()
  for (const { merges, revisions } of patches) {
    for (const { commit } of merges) squashed.set(commit, !revisions.some(({ head }) => head === commit))
  }
  const recent = history.flatMap(({ id }) => squashed.get(id) ?? []).slice(0, recentPatches)
  if (recent.length > 0) return recent.filter(Boolean).length > recent.length / 2 ? 'squash' : 'rebase'
  return share(({ subject }) => /\(#\d+\)$/.test(subject)) > 1 / 2 ? 'squash' : 'rebase'
}
