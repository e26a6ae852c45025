import type * as vscode from 'vscode'
import type { App } from '../app/app'
import type { Handlers } from '../app/commands/handler'
import type { Disposable } from '../system/reactive'

/** The app, in a window of VS Code. */
export interface EditorApp extends App {
  context: vscode.ExtensionContext
  log: vscode.LogOutputChannel
}

export interface Feature {
  commands?: Handlers
  parts?: Disposable[]
}
