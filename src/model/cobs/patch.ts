import type { ChangedFile } from '../changes/change'
import { append } from '../grouping'
import { threadsOf, type Comment, type Post, type Thread } from './discussion'

export type Verdict = 'accept' | 'reject'
export type Lifecycle = 'draft' | 'open' | 'archived'
export type PatchStatus = Lifecycle | 'merged'

export interface Review extends Post {
  verdict?: Verdict | undefined
  labels: readonly string[]
  comments: readonly Comment[]
}

/** Its `body` is the description. */
export interface Revision extends Post {
  base: string
  head: string
  comments: readonly Comment[]
  reviews: readonly Review[]
}

export interface Merge {
  author: string
  at: number
  revision: string
  commit: string
}

export interface Patch {
  kind: 'patch'
  id: string
  title: string
  author: string
  status: PatchStatus
  /** Absent when it is the default branch. */
  targetBranch?: string | undefined
  labels: readonly string[]
  assignees: readonly string[]
  /** Oldest first. The first has the patch's id, and holds its description. */
  revisions: readonly [Revision, ...Revision[]]
  merges: readonly Merge[]
  mergedRevision?: string | undefined
  /** The id of every entry, in the order Radicle applied them. */
  timeline: readonly string[]
  updatedAt: number
}

export interface PatchThread extends Thread {
  revision: Revision
  review?: Review | undefined
}

/** Anyone may add a revision, but only the patch author's count as the latest. */
export function latestRevision(patch: Patch): Revision {
  return patch.revisions.findLast((revision) => revision.author === patch.author) ?? patch.revisions[0]
}

export function findRevision(patch: Patch, id: string | undefined): Revision | undefined {
  return patch.revisions.find((revision) => revision.id === id)
}

/** The revision that stands for the patch: the merged one, else the latest. */
export function currentRevision(patch: Patch): Revision {
  return findRevision(patch, patch.mergedRevision) ?? latestRevision(patch)
}

/** The revision that a checkout of the patch at `commit` stands for: that commit's, else the latest. */
export function revisionAt(patch: Patch, commit: string | undefined): Revision {
  return patch.revisions.findLast(({ head }) => head === commit) ?? latestRevision(patch)
}

export function revisionNumber(patch: Patch, id: string): number {
  return patch.revisions.findIndex((revision) => revision.id === id) + 1
}

export function isActive(patch: Patch): boolean {
  return patch.status === 'open' || patch.status === 'draft'
}

export function reviewBy(revision: Revision, nid: string): Review | undefined {
  return revision.reviews.find((review) => review.author === nid)
}

export function reviewers(revision: Revision, verdict: Verdict): string[] {
  return revision.reviews.filter((review) => review.verdict === verdict).map((review) => review.author)
}

export function awaitsReviewBy(patch: Patch, nid: string): boolean {
  return patch.status === 'open' && patch.author !== nid && !reviewBy(latestRevision(patch), nid)
}

export function lastReviewedBy(patch: Patch, nid: string): Revision | undefined {
  return patch.revisions.findLast((revision) => reviewBy(revision, nid))
}

/** What a revision's commits are compared with: the last earlier one that `nid` reviewed, else its author's previous. */
export function usualBaseline(patch: Patch, revision: Revision, nid: string): Revision | undefined {
  const earlier = patch.revisions.slice(0, revisionNumber(patch, revision.id) - 1)
  return (
    earlier.findLast((one) => reviewBy(one, nid)) ??
    earlier.findLast(({ author }) => author === revision.author) ??
    earlier.at(-1)
  )
}

export function patchThreads(patch: Patch): PatchThread[] {
  return patch.revisions.flatMap((revision) => [
    ...threadsOf(revision.comments).map(({ root, replies }) => ({ root, replies, revision })),
    ...revision.reviews.flatMap((review) =>
      threadsOf(review.comments).map(({ root, replies }) => ({ root, replies, revision, review })),
    ),
  ])
}

/** Only a review's threads can be resolved, so only they can be unresolved. */
export function isUnresolved(thread: PatchThread): boolean {
  return thread.review !== undefined && !thread.root.resolved
}

/** Counts a patch's threads on a file, under either of its names. `pathNow` tells of those whose file has moved. */
export function threadCounts(
  patch: Patch,
  pathNow?: (thread: string) => string | undefined,
): (file: ChangedFile) => { all: number; unresolved: number } {
  const byPath = new Map<string, PatchThread[]>()
  for (const thread of patchThreads(patch)) {
    const { id, location } = thread.root
    if (location) append(byPath, (pathNow?.(id) ?? location.path).normalize(), thread)
  }
  return (file) => {
    const paths = [file.path, ...(file.status === 'renamed' && file.old ? [file.old.path] : [])]
    const own = [...new Set(paths.map((path) => path.normalize()))].flatMap((path) => byPath.get(path) ?? [])
    return { all: own.length, unresolved: own.filter(isUnresolved).length }
  }
}
