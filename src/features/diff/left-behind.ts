import * as vscode from 'vscode'
import type { App } from '../../app/app'
import type { PatchTabs, Position } from '../../editor/diffs/patch-tabs'
import { copyHolding, pathIn } from '../../editor/diffs/working-file'
import { findRevision, revisionAt } from '../../model/cobs/patch'
import { messageOf } from '../../model/failure'
import { onChange, type Disposable } from '../../system/reactive'

/** The API does not tell which files a tab of several diffs holds. */
async function unsavedIn({ input }: vscode.Tab, at: Position, patchTabs: PatchTabs): Promise<vscode.Uri[]> {
  if (input instanceof vscode.TabInputTextDiff) return [input.modified]
  const paths = new Set((await patchTabs.changesAt(at)).files.map(({ path }) => path))
  return vscode.workspace.textDocuments
    .filter(({ isDirty, uri }) => {
      const copy = copyHolding(at.repository.copies.value, uri)
      return isDirty && copy && paths.has(pathIn(copy.root, uri))
    })
    .map(({ uri }) => uri)
}

/**
 * A diff of working files would show another branch under the patch's name once that is checked out. It is closed, and
 * if one file was in sight the patch's own version takes its place. Unsaved edits move to a plain editor.
 */
export function replaceDiffsLeftBehind(app: App, patchTabs: PatchTabs): Disposable {
  const replace = async (tab: vscode.Tab) => {
    const at = patchTabs.positionOf(tab)
    if (!at?.isWorking || !at.repository.project.value) return
    const { repository, patch, part } = at
    const copy = repository.checkouts.byPatch.value.get(patch.id)
    if (copy && revisionAt(patch, copy.head.value?.commit).head === findRevision(patch, part.revision)?.head) return
    const [{ viewColumn }, inFront, preview] = [tab.group, tab.isActive, tab.isPreview]
    const edited = tab.isDirty
    // The editor asks nothing on closing a diff whose unsaved file is open in another tab.
    const how = { viewColumn, preview: false, preserveFocus: !inFront, background: !inFront }
    for (const uri of edited ? await unsavedIn(tab, at, patchTabs) : [])
      await vscode.commands.executeCommand('vscode.open', uri, how)
    await vscode.window.tabGroups.close(tab, true)
    const changes = inFront && !edited && at.path !== undefined && (await patchTabs.changesAt(at))
    const file = changes && changes.files.find(({ path }) => path === at.path)
    if (file) await patchTabs.openFile(at, changes, file, { viewColumn, preview, preserveFocus: true })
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
