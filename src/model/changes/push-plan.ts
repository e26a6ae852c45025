import type { Neighbour } from '../merging/landing'
import { count } from '../text'

/** Stands for a detached HEAD where a branch is named. git allows no branch of this name. */
export const detached = 'HEAD'

/** A revision that the branch has never held, and that a new one would follow. */
export interface Overtaken {
  number: number
  author: string
  /** Its commits whose changes the branch lacks. */
  dropped: { id: string; subject: string }[]
}

/** What "Open Patch" or "Push Revision" would push. */
export interface PushPlan {
  /** Names these facts. The push goes ahead only if they are still the same. */
  key: string
  head: string
  base: string
  /**
   * What it can be based on: the target branch first, then the patches beneath it, lowest first. One that
   * `isUnpushed` was changed on this branch, and must be pushed before it can be a base.
   */
  bases: { commit: string; subject: string; patch?: Neighbour | undefined; isUnpushed?: boolean }[]
  overtaken: Overtaken[]
}

/** Changes that are in no commit, and so in no patch. */
export interface LeftOut {
  staged: string[]
  edited: string[]
  unsaved: string[]
  untracked: string[]
}

/** The patch that the plan's base belongs to, if that must be pushed first. */
export function unpushedBase({ base, bases }: PushPlan): Neighbour | undefined {
  return bases.find(({ commit, isUnpushed }) => commit === base && isUnpushed)?.patch
}

/** What "Update Stack" would do to one patch. */
export interface StackUpdate {
  id: string
  title: string
  /** The number of its new revision. */
  revision: number
  /** The subjects of its commits. */
  commits: string[]
  /** The local branch whose changes it takes. */
  branch?: string | undefined
  /** The patch or branch that its commits are moved onto, in words. */
  restackedOn?: string | undefined
  /** Why it gets no revision, although it needs one. */
  problem?: string | undefined
}

export interface StackView {
  key: string
  /** Lowest first. */
  updates: StackUpdate[]
}

export function describeUpdate({ revision, commits, branch, restackedOn, problem }: StackUpdate): string {
  if (problem !== undefined) return `Not pushed. ${problem}`
  const source = branch === undefined ? '' : ` from ${branch === detached ? 'the detached HEAD' : branch}`
  const moved = restackedOn === undefined ? '' : `, restacked on ${restackedOn}`
  return `Revision ${revision}: ${count(commits.length, 'commit')}${source}${moved}.`
}

/** A published branch that has no agreed head, and so cannot be a patch's target. */
export interface UnagreedBranch {
  name: string
  /** Given only if the patch's branch was begun on it. */
  reason?: string
  /** Whether the person can do something about it. */
  mayAllow?: boolean
}
