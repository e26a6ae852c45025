import * as vscode from 'vscode'
import type { App } from '../../editor/app'
import { messageOf } from '../../model/failure'
import { findRevision, revisionAt } from '../../model/patch'
import { onChange, type Disposable } from '../../system/reactive'
import type { Reader } from './reader'

/**
 * A diff of working files would show another branch under the patch's name once that is checked out. It is closed, and
 * if one file was in sight the patch's own version takes its place. A tab with unsaved edits stays.
 */
export function replaceDiffsLeftBehind(app: App, reader: Reader): Disposable {
  const replace = async (tab: vscode.Tab) => {
    const at = reader.positionOf(tab)
    if (!at?.isWorking || tab.isDirty || !at.repository.project.value) return
    const { repository, patch, part } = at
    const copy = repository.checkouts.byPatch.value.get(patch.id)
    if (copy && revisionAt(patch, copy.head.value?.commit).head === findRevision(patch, part.revision)?.head) return
    const [{ viewColumn }, inFront, preview] = [tab.group, tab.isActive, tab.isPreview]
    await vscode.window.tabGroups.close(tab, true)
    const changes = inFront && at.path !== undefined && (await reader.changesAt(at))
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
