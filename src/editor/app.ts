import type * as vscode from 'vscode'
import type { Runner } from '../system/runner'
import type { Attachments } from '../saved/attachments'
import type { Drafts } from '../saved/drafts'
import type { Installation } from '../state/installation'
import type { Publisher } from '../writing/publisher'
import type { Disposable } from '../system/reactive'
import type { Signer } from '../writing/signer'
import type { Viewed } from '../saved/viewed'
import type { Workspace } from '../state/workspace'
import type { WriteQueue } from '../writing/write-queue'
import type { Command } from './commands'

/** The state that every feature works on. */
export interface App {
  context: vscode.ExtensionContext
  log: vscode.LogOutputChannel
  runner: Runner
  installation: Installation
  workspace: Workspace
  drafts: Drafts
  attachments: Attachments
  viewed: Viewed
  signer: Signer
  queue: WriteQueue
  publisher: Publisher
}

export interface Feature {
  /** By id, without the `radicle.` in front. */
  commands?: Record<string, Command>
  parts?: Disposable[]
  /** Its commands make git run the working copy's hooks and filters. */
  needsTrust?: true
}
