import * as v from 'valibot'
import type { Ci, CiObstacle } from '../model/ci/ci'
import { oidSchema } from '../model/drafts/draft'
import { mergeMethods, type Agreement, type Landing, type Neighbour, type Rebasing } from '../model/merging/landing'
import type { Held, Waiting } from '../model/merging/queue'
import { conflictSchemas, type Leftover, type ResolvingView } from './conflicts'

/** The commands that the box may run. */
export const boxCommands = [
  'cancelQueuedMerge',
  'chooseTestRunner',
  'continueMerge',
  'dismissHeldBack',
  'draftFailureComment',
  'mergePatch',
  'openFailureLog',
  'resumeMergeQueue',
  'undoMerge',
] as const

const mergeMethod = v.picklist(mergeMethods)
const shownMerge = v.object({
  key: v.string(),
  revision: oidSchema,
  method: mergeMethod,
  message: v.optional(v.string()),
})

/** What the box at the top of a patch's page asks. A `key` names the facts that the box showed. */
export const boxSchemas = {
  ...conflictSchemas,
  /** With `once`, it does not become the repository's usual method. */
  chooseMethod: v.object({ method: mergeMethod, once: v.optional(v.boolean()) }),
  /** With no text, the message is the proposed one again. */
  editMergeMessage: v.object({ method: mergeMethod, text: v.optional(v.string()) }),
  merge: shownMerge,
  testAndMerge: shownMerge,
  /** Which of the errors that held the patch back, from 0. */
  openFailure: v.object({ index: v.number() }),
  rebase: v.object({ key: v.string() }),
  /** With `apart`, only how the result differs from a plain merge. */
  showResult: v.object({ for: v.picklist(['merge', 'rebase']), apart: v.optional(v.boolean()) }),
}

export type BoxMethod = keyof typeof boxSchemas

/** How the patch stands in the merge queue. */
export interface QueueView {
  /** Completes "Tested with …", once that has been chosen. */
  runner?: string | undefined
  waiting?: Waiting | undefined
  /** Why no result can come from the CI node that it waits for. */
  obstacle?: CiObstacle | undefined
  held?: Held | undefined
}

/** What git says of a patch: the box at the top of its page. */
export interface BoxView {
  /** Absent when the patch is not open, or `problem` says why. */
  landing?: Landing | undefined
  problem?: { reason: string; canFetch: boolean } | undefined
  mayMerge: boolean
  /** Who must still merge, leaving out the person if they are about to. */
  agreement: Agreement
  /** The verdicts and the CI of each patch beneath that is not merged, by id. */
  lowers: Record<string, { verdicts: string[]; ci: Ci }>
  above: Neighbour[]
  rebasing?: Rebasing | undefined
  resolving?: ResolvingView | undefined
  editedMessage?: string | undefined
  leftovers: Leftover[]
  queue?: QueueView | undefined
}
