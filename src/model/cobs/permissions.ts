import { ruleFor, type Governance } from '../merging/branch-rules'
import type { Cob } from './cob'
import type { Post } from './discussion'
import { isActive, type Patch, type PatchThread, type Revision } from './patch'

/** The local identity, as one repository sees it. */
export interface Actor {
  nid: string
  isDelegate: boolean
}

export function mayEditTitle(actor: Actor, cob: Cob): boolean {
  return actor.isDelegate || cob.author === actor.nid
}

export function mayChangeStatus(actor: Actor, cob: Cob): boolean {
  return cob.status !== 'merged' && mayEditTitle(actor, cob)
}

/** Radicle also lets a delegate rewrite other people's comments. That is not offered. */
export function owns(actor: Actor, post: Post): boolean {
  return post.author === actor.nid
}

export function mayEditDescription(actor: Actor, description: Post): boolean {
  return actor.isDelegate || owns(actor, description)
}

export function mayResolve(actor: Actor, { root, review, revision }: PatchThread): boolean {
  if (!review) return false
  return actor.isDelegate || [root, review, revision].some((post) => owns(actor, post))
}

export function mayMerge(actor: Pick<Actor, 'nid'>, patch: Patch, project: Governance | undefined): boolean {
  return project !== undefined && isActive(patch) && ruleFor(project, patch.targetBranch).allowed.includes(actor.nid)
}

export function mayWithdraw(actor: Actor, patch: Patch, revision: Revision): boolean {
  const merged = patch.merges.some((merge) => merge.revision === revision.id)
  return owns(actor, revision) && revision.id !== patch.id && !merged
}
