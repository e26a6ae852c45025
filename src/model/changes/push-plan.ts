import type { Neighbour } from '../merging/landing'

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
  /** What it can be based on: the target branch first, then the patches beneath it, lowest first. */
  bases: { commit: string; subject: string; patch?: Neighbour | undefined }[]
  overtaken: Overtaken[]
}

/** Changes that are in no commit, and so in no patch. */
export interface LeftOut {
  staged: string[]
  edited: string[]
  unsaved: string[]
  untracked: string[]
}
