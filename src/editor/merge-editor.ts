import { existsSync } from 'node:fs'
import { join } from 'node:path'
import * as vscode from 'vscode'
import { isSafePath } from '../model/changes/change'
import { thisPlatform } from '../system/platform'
import { gitApi } from './git-extension'
import { isInside, saveFilesIn } from './unsaved'

/** The merge editor's tab has a `result`, and no class in the stable API. */
function tabs() {
  return vscode.window.tabGroups.all
    .flatMap((group) => group.tabs)
    .map((tab) => {
      const { uri, result } = (tab.input ?? {}) as { uri?: vscode.Uri; result?: vscode.Uri }
      return { tab, uri, result }
    })
}

/** The editor keeps a closed file's text for some minutes, and would show an earlier conflict's result for this one. */
async function forgetClosedText({ fsPath }: vscode.Uri): Promise<void> {
  const showing = () => tabs().filter(({ uri, result }) => isInside(fsPath, uri ?? result))
  const kept = vscode.workspace.textDocuments.find(({ uri }) => isInside(fsPath, uri))
  if (!kept || kept.isDirty || showing().length > 0) return
  await vscode.window.showTextDocument(kept, { preview: false })
  if (vscode.window.activeTextEditor?.document === kept)
    await vscode.commands.executeCommand('workbench.action.files.revert')
  await vscode.window.tabGroups.close(showing().map(({ tab }) => tab))
}

/**
 * Opens a file of our worktree: in the merge editor, which is the git extension's to start, if it has two sides;
 * else as plain text, unless a side has deleted it.
 */
export async function openConflictFile(root: string, path: string, hasTwoSides: boolean): Promise<void> {
  if (!isSafePath(path)) return
  const uri = vscode.Uri.file(join(root, path))
  const git = await gitApi()
  await vscode.commands.executeCommand('git.openRepository', root).then(undefined, () => undefined)
  const repository = git?.getRepository(uri)
  await repository?.status()
  if (hasTwoSides) await forgetClosedText(uri)
  if (repository && hasTwoSides) await vscode.commands.executeCommand('git.openMergeEditor', uri)
  else if (existsSync(uri.fsPath)) await vscode.commands.executeCommand('vscode.open', uri)
}

/** Brings the file's merge editor to the front, and says whether it has one. */
async function showMergeEditor(file: string): Promise<boolean> {
  const find = () => tabs().find(({ result }) => result && thisPlatform.samePath(result.fsPath, file))?.tab
  if (!find()) return false
  await vscode.commands.executeCommand('git.openMergeEditor', vscode.Uri.file(file)).then(undefined, () => undefined)
  return find() === vscode.window.tabGroups.activeTabGroup.activeTab
}

/**
 * Presses "Complete Merge" if the file is in the merge editor, and says whether it is. Only that editor knows of
 * conflicts that are left: its text has no markers, and holds neither side there.
 */
export async function completeInMergeEditor(file: string): Promise<boolean> {
  if (!(await showMergeEditor(file))) return false
  await vscode.commands.executeCommand('git.acceptMerge', vscode.Uri.file(file))
  return true
}

/** Closes the editors of a worktree, or of one file in it, whose text is no longer wanted. */
export async function closeEditorsIn(place: string): Promise<void> {
  const open = () => tabs().filter(({ uri, result }) => isInside(place, uri ?? result))
  // With a conflict left, or unsaved, an editor would ask before it closes.
  for (const { result } of open())
    if (result && (await showMergeEditor(result.fsPath))) await vscode.commands.executeCommand('merge.acceptAllInput1')
  await saveFilesIn(place)
  await vscode.window.tabGroups.close(open().map(({ tab }) => tab))
}

/** Takes a worktree out of the editor and of Source Control, before it is removed. */
export async function forgetWorktree(root: string): Promise<void> {
  await closeEditorsIn(root)
  const repository = (await gitApi())?.getRepository(vscode.Uri.file(root))
  if (repository && thisPlatform.samePath(repository.rootUri.fsPath, root))
    await vscode.commands.executeCommand('git.close', repository.rootUri)
}
