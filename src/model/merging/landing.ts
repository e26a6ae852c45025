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
  /** Why it does not land: the target has its change, or it is a merge, which a rebase flattens. */
  leftOut?: 'applied' | 'merge' | undefined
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
  if (needed > others.length) return 'Too few may move the branch for Radicle to call the patch merged'
  return `${needed === others.length ? names : `${needed} of ${names}`} must also merge it, as the same commit`
}

/** What a merge would do: all that the person is shown before it. */
export interface Landing {
  /** Names every fact that the result depends on. A merge goes ahead only if it is still the same. */
  key: string
  revision: string
  head: string
  branch: string
  onto: string
  behind: number
  method: MergeMethod
  methods: MergeMethod[]
  commits: LandingCommit[]
  conflict?: Conflict | undefined
  /** The files that result. Absent on a conflict. */
  tree?: string | undefined
  /** Whether the result holds conflicts that the person resolved. */
  resolved: boolean
  /** Whether the branch ends up at another commit than the revision's head, which CI ran on. */
  rewrites: boolean
  /** For a squash or a merge commit. */
  message?: string | undefined
  /** For a squash. */
  author?: string | undefined
  /** Someone else's merge; `differs` when its files are not those that merging this revision gives. */
  earlier?: { author: string; tip: string; differs: boolean } | undefined
  /** Commits of the person's own copy of the branch that the others have not taken: built on, or else replaced. */
  unshared?: { count: number; replaced: boolean } | undefined
}

/** What "Rebase Patch" would do. */
export interface Rebasing {
  key: string
  onto: string
  /** The patch beneath, when it goes onto that patch's latest revision and not onto the target. */
  beneath?: Neighbour | undefined
  commits: number
  conflict?: Conflict | undefined
  tree: string
  resolved: boolean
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
