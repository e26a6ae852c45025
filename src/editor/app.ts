import type * as vscode from 'vscode'
import type { LogProblem } from '../model/ci/log-problem'
import type { Attachments } from '../saved/attachments'
import type { Drafts } from '../saved/drafts'
import type { Viewed } from '../saved/viewed'
import type { Installation } from '../state/installation'
import type { Workspace } from '../state/workspace'
import type { Disposable } from '../system/reactive'
import type { Runner } from '../system/runner'
import type { Scheduler } from '../system/scheduler'
import type { Publisher } from '../writing/publisher'
import type { Signer } from '../writing/signer'
import type { WriteQueue } from '../writing/write-queue'

/** The state that every feature works on. */
export interface App {
  context: vscode.ExtensionContext
  log: vscode.LogOutputChannel
  runner: Runner
  scheduler: Scheduler
  installation: Installation
  workspace: Workspace
  drafts: Drafts
  attachments: Attachments
  viewed: Viewed
  signer: Signer
  queue: WriteQueue
  publisher: Publisher
  /** The first errors of each CI log that has been read, by the key of its run. Reactive. */
  firstErrors: Map<string, readonly LogProblem[]>
  /** The revision that the user chose to compare a revision's commits with, by that one's id. Reactive. */
  baselines: Map<string, string>
  /** The id of the patch whose page or diff is the active editor. */
  patchInFront: string | undefined
  /** Read reactively. */
  filesAsTree: () => boolean
}

export interface Command {
  /** Completes "Could not …". */
  what: string
  run(argument: unknown): unknown
}

export interface Feature {
  /** By id, without the `radicle.` in front. */
  commands?: Record<string, Command>
  parts?: Disposable[]
  /** Its commands make git run the working copy's hooks and filters. */
  needsTrust?: true
}
