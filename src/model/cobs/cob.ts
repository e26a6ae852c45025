import { isFuture } from '../time'
import { threadsOf, type Comment, type Post } from './discussion'
import type { Patch, Review, Revision } from './patch'

export type IssueStatus = 'open' | 'solved' | 'closed'

export interface Issue {
  kind: 'issue'
  id: string
  title: string
  author: string
  status: IssueStatus
  labels: readonly string[]
  assignees: readonly string[]
  description: Comment
  comments: readonly Comment[]
  /** The entries that touched the discussion; title, label and status changes are not among them. */
  timeline: readonly string[]
  updatedAt: number
}

/** Radicle's word for a patch or an issue: a collaborative object. */
export type Cob = Patch | Issue
export type CobKind = Cob['kind']
export type CobOf<K extends CobKind> = Extract<Cob, { kind: K }>

export interface CobRef {
  rid: string
  kind: CobKind
  id: string
}

/** A post, with what Radicle needs to address it. */
export type Found =
  | { type: 'revision'; post: Revision }
  | { type: 'review'; post: Review; revision: Revision }
  | { type: 'revision-comment'; post: Comment; revision: Revision }
  | { type: 'review-comment'; post: Comment; revision: Revision; review: Review }
  | { type: 'issue-comment'; post: Comment }

export function* postsOf(cob: Cob): Generator<Found> {
  if (cob.kind === 'issue') {
    for (const post of [cob.description, ...cob.comments]) yield { type: 'issue-comment', post }
    return
  }
  for (const revision of cob.revisions) {
    yield { type: 'revision', post: revision }
    for (const post of revision.comments) yield { type: 'revision-comment', post, revision }
    for (const review of revision.reviews) {
      yield { type: 'review', post: review, revision }
      for (const post of review.comments) yield { type: 'review-comment', post, revision, review }
    }
  }
}

export function findPost(cob: Cob, id: string): Found | undefined {
  for (const found of postsOf(cob)) if (found.post.id === id) return found
  return undefined
}

/** The first comment of the thread that a comment is in. Any other post is its own. */
export function threadRoot(cob: Cob, found: Found): Found {
  if (found.type === 'revision' || found.type === 'review') return found
  const ofIssue = cob.kind === 'issue' ? cob.comments : []
  const comments =
    found.type === 'issue-comment'
      ? ofIssue
      : (found.type === 'review-comment' ? found.review : found.revision).comments
  const thread = threadsOf(comments).find(({ replies }) => replies.some(({ comment }) => comment === found.post))
  return thread ? { ...found, post: thread.root } : found
}

export function descriptionOf(cob: Cob): Post {
  return cob.kind === 'patch' ? cob.revisions[0] : cob.description
}

/** Peers set their own times. One in the future is passed over, or it would keep its patch on top for good. */
export function lastActivity(cob: Cob, now: number): number {
  let latest = 0
  const note = (at: number) => {
    if (at > latest && !isFuture(at, now)) latest = at
  }
  for (const { at } of cob.kind === 'patch' ? cob.merges : []) note(at)
  for (const { post } of postsOf(cob)) for (const { at } of [post, ...post.edits]) note(at)
  return latest
}

export function byRecentActivity(a: Cob, b: Cob): number {
  return b.updatedAt - a.updatedAt || (a.id < b.id ? -1 : 1)
}

export const statusLooks = {
  patch: {
    open: { icon: 'git-pull-request', color: 'green' },
    draft: { icon: 'git-pull-request-draft', color: 'gray' },
    merged: { icon: 'git-merge', color: 'purple' },
    archived: { icon: 'git-pull-request-closed', color: 'red' },
  },
  issue: {
    open: { icon: 'issues', color: 'green' },
    solved: { icon: 'pass', color: 'purple' },
    closed: { icon: 'circle-slash', color: 'gray' },
  },
} as const

export function statusLook(cob: Cob): { icon: string; color: 'green' | 'gray' | 'purple' | 'red' } {
  return cob.kind === 'patch' ? statusLooks.patch[cob.status] : statusLooks.issue[cob.status]
}
