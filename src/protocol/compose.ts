import * as v from 'valibot'
import type { CommitSummary } from '../model/changes/change'
import type { LeftOut, PushPlan, StackView, UnagreedBranch } from '../model/changes/push-plan'
import { oidSchema } from '../model/drafts/draft'
import type { Content, Place } from '../model/drafts/draft'
import { leaveOut, newCommit, type FoldView } from '../model/folding/fold-view'
import type { Names } from '../model/network/people'
import type { Contents } from './contents'

const commitOrNew = v.union([oidSchema, v.literal(newCommit)])

/** What the form of a new patch or revision asks. A `key` names the facts that the form showed. */
export const composeSchemas = {
  chooseBase: v.object({ commit: oidSchema }),
  createBranch: v.object({}),
  allowTarget: v.object({ branch: v.string() }),
  showSourceControl: v.object({}),
  updateLower: v.object({ patch: oidSchema }),
  showCommitChanges: v.object({ commit: oidSchema }),
  tickDone: v.object({ post: oidSchema, done: v.boolean() }),
  showThread: v.object({ patch: oidSchema, post: oidSchema }),

  /** Files can change on disk with no word from the editor. */
  readEdits: v.object({}),
  saveFiles: v.object({}),
  showEdit: v.object({ edit: v.string() }),
  placeEdit: v.object({ edit: v.string(), into: v.union([commitOrNew, v.literal(leaveOut)]) }),
  /** With no text, the message is the commit's own again. */
  typeMessage: v.object({ commit: commitOrNew, text: v.optional(v.string()) }),
  foldEdits: v.object({ key: v.string() }),
  rewordCommit: v.object({ commit: oidSchema }),
  undoRewrite: v.object({}),
}

export type ComposeMethod = keyof typeof composeSchemas

/** A commit of the branch, beside the patch's latest revision. */
export interface CommitSince {
  state: 'unchanged' | 'changed' | 'new' | 'dropped'
  commit: CommitSummary
  /** The names of the files in which it changed, the message among them. */
  changes: string[]
}

export interface OpenThread {
  patch: string
  post: string
  author: string
  /** Its file and lines. */
  where?: string | undefined
  text: string
  replies: number
  /** At first, whether the new revision changes its lines. */
  done: boolean
}

/** What the form of a new revision says about the review so far. */
export interface RevisionView {
  patch: string
  /** The number of the revision that the branch is compared with. */
  since: number
  /** Whether the branch's commits are a revision already. */
  isPushed: boolean
  commits?: CommitSince[] | undefined
  threads: OpenThread[]
  hasSuggestions: boolean
  /** Only if another patch needs a revision too, or this one must be restacked. Its `key` is the one to send. */
  stack?: StackView | undefined
}

/** What the form can rewrite of a branch that is checked out. */
export interface RewritingView {
  fold?: FoldView | undefined
  /** The commit messages that are being typed, by the commit's id, or by `new`. */
  messages: Partial<Record<string, string>>
  /** What Undo would take back. */
  undo?: string | undefined
}

/** A patch, a revision or an issue that is yet to be published. */
export interface ComposeView {
  type: 'compose'
  what: 'patch' | 'revision' | 'issue'
  heading: string
  place: Place
  initial: Content
  branch?: string | undefined
  targets: string[]
  unagreed?: UnagreedBranch[] | undefined
  /** The way on from a branch that has no new commit. */
  start?: 'branch' | 'commit' | undefined
  /** Its `key` is the one that the form's main button sends. */
  pushPlan?: PushPlan | undefined
  leftOut?: LeftOut | undefined
  /** What else to know before pushing. */
  notes?: string[]
  names?: Names
  contents?: Contents | undefined
  revision?: RevisionView | undefined
  rewriting?: RewritingView | undefined
}
