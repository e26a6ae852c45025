import * as vscode from 'vscode'
import type { Buttons, ReportStep, Retry } from '../app/ui'
import { failedWith, Failure, messageOf } from '../model/failure'
import { truncate, withoutIcons, withoutLinks } from '../model/text'

// Every notification goes through here, since any of them may quote a peer.

type Show = (message: string, ...buttons: string[]) => Thenable<string | undefined>

function show(method: Show, message: string, buttons: Buttons): void {
  void method(withoutLinks(message), ...Object.keys(buttons)).then((chosen) =>
    chosen === undefined ? undefined : buttons[chosen]?.(),
  )
}

export function inform(message: string, buttons: Buttons = {}): void {
  show(vscode.window.showInformationMessage, message, buttons)
}

export function warn(message: string, buttons: Buttons = {}): void {
  show(vscode.window.showWarningMessage, message, buttons)
}

/** For a success that needs no attention. */
export function mention(message: string): void {
  vscode.window.setStatusBarMessage(withoutIcons(message), 4000)
}

export async function confirm(question: string, detail: string, button: string): Promise<boolean> {
  const options = { modal: true, detail: withoutLinks(detail) }
  return (await vscode.window.showWarningMessage(withoutLinks(question), options, button)) === button
}

/** Says what failed and why, and offers the next step. A cancellation is only logged. */
export function report(
  log: vscode.LogOutputChannel,
  what: string,
  error: unknown,
  { operand, retry }: Retry = {},
): void {
  if (failedWith(error, 'cancelled')) {
    log.info(`Did not ${what}: ${error.message}`)
    return
  }
  log.error(
    `Could not ${what}: ${error instanceof Failure || !(error instanceof Error) ? messageOf(error) : (error.stack ?? '')}`,
  )
  const buttons: Buttons = {}
  if (failedWith(error, 'node-stopped'))
    buttons['Start Node'] = () => vscode.commands.executeCommand('radicle.startNode')
  else if (failedWith(error, 'missing-commits'))
    buttons['Fetch'] = () => vscode.commands.executeCommand('radicle.fetch', operand)
  else if (retry && !failedWith(error, 'invalid')) buttons['Retry'] = retry
  buttons['Show Log'] = () => {
    log.show()
  }
  show(vscode.window.showErrorMessage, `Could not ${what}. ${truncate(messageOf(error), 700)}`, buttons)
}

/** Shows progress that cannot be cancelled, for work that must not stop halfway. */
export async function busy<T>(title: string, task: () => Promise<T>): Promise<T> {
  return vscode.window.withProgress(
    { location: vscode.ProgressLocation.Window, title: withoutIcons(withoutLinks(title)) },
    task,
  )
}

export async function cancellable<T>(
  title: string,
  task: (signal: AbortSignal, step: ReportStep) => Promise<T>,
): Promise<T> {
  const options = { location: vscode.ProgressLocation.Notification, title: withoutLinks(title), cancellable: true }
  return vscode.window.withProgress(options, (progress, token) => {
    const abort = new AbortController()
    token.onCancellationRequested(() => {
      abort.abort()
    })
    return task(abort.signal, (message, increment = 0) => {
      progress.report({ message: withoutLinks(message), increment })
    })
  })
}
