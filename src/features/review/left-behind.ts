import * as vscode from 'vscode'
import type { App } from '../../editor/app'
import { messageOf } from '../../model/failure'
import { findRevision } from '../../model/patch'
import { onChange, type Disposable } from '../../system/reactive'
import type { Reader } from '../diff/reader'
import { addressOf } from '../diff/uris'
import { codeOf } from './code'

/**
 * A diff whose right side is the working file would show another branch under the patch's name once that is checked
 * out. It is closed, and if it was in sight the patch's own version takes its place. One with unsaved edits is left for the user to deal with.
 */
export function replaceDiffsLeftBehind(app: App, reader: Reader): Disposable {
  const replace = async (tab: vscode.Tab) => {
    const { input } = tab
    if (!(input instanceof vscode.TabInputTextDiff) || input.modified.scheme !== 'file' || tab.isDirty) return
    const address = addressOf(input.original)
    const repository = app.workspace.find(address?.rid ?? '')
    const patch = repository?.patches.get(address?.patch?.id ?? '')
    const revision = patch && findRevision(patch, address?.part?.revision ?? address?.patch?.revision)
    if (!address || !repository?.project.value || !revision) return
    if (codeOf(app, input.modified)?.commit === revision.head) return
    const at = { repository, patch, part: address.part ?? { revision: revision.id } }
    const changes = await reader.changesAt(at)
    const file = changes.files.find(
      (one) => (one.old ?? one).path === address.path && input.modified.path.endsWith(`/${one.path}`),
    )
    const [{ viewColumn }, inFront, preview] = [tab.group, tab.isActive, tab.isPreview]
    await vscode.window.tabGroups.close(tab, true)
    if (file && inFront) await reader.openFile(at, changes, file, { viewColumn, preview, preserveFocus: true })
  }
  return onChange(
    () =>
      app.workspace.repositories.value
        .flatMap(({ copies, patches }) => [
          patches.loaded.value,
          ...copies.value.map(({ head }) => JSON.stringify(head.value)),
        ])
        .join(),
    () => {
      for (const tab of vscode.window.tabGroups.all.flatMap(({ tabs }) => tabs))
        replace(tab).catch((error: unknown) => {
          app.log.warn(`Could not replace a diff: ${messageOf(error)}`)
        })
    },
  )
}
