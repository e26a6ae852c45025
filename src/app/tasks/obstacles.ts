import * as vscode from 'vscode'
import { inform, warn } from '../../editor/notify'
import { stash } from '../../git/branches'
import { listOf } from '../../model/text'
import type { WorkingCopy } from '../../state/working-copy'
import type { CheckoutResult } from '../../writing/checkout'
import type { App } from '../app'
import type { Buttons } from '../ui'

export function openFolder(path: string, forceNewWindow: boolean): Thenable<unknown> {
  return vscode.commands.executeCommand('vscode.openFolder', vscode.Uri.file(path), { forceNewWindow })
}

export function showSourceControl(): Thenable<unknown> {
  return vscode.commands.executeCommand('workbench.view.scm')
}

/** Tells how a change of branch went: names what was in the way, and offers ways round it. Gives whether it is done. */
export function explain(
  app: App,
  copy: WorkingCopy,
  result: CheckoutResult,
  retry: () => unknown,
  more: Buttons = {},
): boolean {
  if (result.type === 'held') {
    warn(`The branch ${result.branch} is checked out in the worktree ${result.worktree}.`, {
      'Open Worktree': () => openFolder(result.worktree, true),
    })
  } else if (result.type === 'in-the-way') {
    const stashAndRetry = async () => {
      try {
        await copy.exclusively(() => stash(copy.git, 'Put aside by Radicle Patches'))
        inform('Your changes are in the latest stash. “Git: Pop Latest Stash” brings them back.')
        await retry()
      } catch (error) {
        app.ui.report('stash your changes', error)
      }
    }
    warn(`Your changes to ${listOf(result.files)} are in the way, so nothing was changed.`, {
      Stash: stashAndRetry,
      ...more,
      'Source Control': showSourceControl,
    })
  } else if (result.kept.length > 0) {
    inform(`Your own commits are kept on the branch ${listOf(result.kept)}.`)
  }
  return result.type === 'done'
}
