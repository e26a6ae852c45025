import * as vscode from 'vscode'
import type { App } from '../../editor/app'
import { messageOf } from '../../model/failure'
import { findRevision, revisionAt } from '../../model/patch'
import { onChange, type Disposable } from '../../system/reactive'
import type { Reader } from './reader'

async function showUnsaved({ input, group: { viewColumn }, isActive }: vscode.Tab): Promise<void> {
  const unsaved = vscode.workspace.textDocuments.filter(({ isDirty, uri }) => isDirty && uri.scheme === 'file')
  const how = { viewColumn, preview: false, preserveFocus: !isActive, background: !isActive }
  for (const uri of input instanceof vscode.TabInputTextDiff ? [input.modified] : unsaved.map((one) => one.uri))
    await vscode.commands.executeCommand('vscode.open', uri, how)
}

/**
 * A diff of working files would show another branch under the patch's name once that is checked out. It is closed, and
 * if one file was in sight the patch's own version takes its place. Unsaved edits move to a plain editor.
 */
export function replaceDiffsLeftBehind(app: App, reader: Reader): Disposable {
  const replace = async (tab: vscode.Tab) => {
    const at = reader.positionOf(tab)
    if (!at?.isWorking || !at.repository.project.value) return
    const { repository, patch, part } = at
    const copy = repository.checkouts.byPatch.value.get(patch.id)
    if (copy && revisionAt(patch, copy.head.value?.commit).head === findRevision(patch, part.revision)?.head) return
    const [{ viewColumn }, inFront, preview] = [tab.group, tab.isActive, tab.isPreview]
    const edited = tab.isDirty
    // The editor asks nothing on closing a diff whose unsaved file is open in another tab.
    if (edited) await showUnsaved(tab)
    await vscode.window.tabGroups.close(tab, true)
    const changes = inFront && !edited && at.path !== undefined && (await reader.changesAt(at))
    const file = changes && changes.files.find(({ path }) => path === at.path)
    if (file) await reader.openFile(at, changes, file, { viewColumn, preview, preserveFocus: true })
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
