import { join } from 'node:path'
import * as vscode from 'vscode'
import { gitApi } from '../../editor/git-extension'
import { isSafePath } from '../../model/change'
import { thisPlatform } from '../../system/platform'

function isInside(root: string, uri: vscode.Uri | undefined): boolean {
  return uri?.scheme === 'file' && thisPlatform.isWithin(root, uri.fsPath)
}

export function unsavedFiles(root: string): vscode.TextDocument[] {
  return vscode.workspace.textDocuments.filter(({ isDirty, uri }) => isDirty && isInside(root, uri))
}

/** Opens a conflict of our worktree in the merge editor, which is the git extension's to start; else as plain text. */
export async function openMergeEditor(root: string, path: string): Promise<void> {
  if (!isSafePath(path)) return
  const uri = vscode.Uri.file(join(root, path))
  const git = await gitApi()
  await vscode.commands.executeCommand('git.openRepository', root).then(undefined, () => undefined)
  const repository = git?.getRepository(uri)
  await repository?.status()
  await vscode.commands.executeCommand(repository ? 'git.openMergeEditor' : 'vscode.open', uri)
}

/** Closes the editors of a worktree that is finished with. */
export async function closeEditorsIn(root: string): Promise<void> {
  const tabs = vscode.window.tabGroups.all.flatMap((group) => group.tabs)
  // The merge editor's tab has a `result`, and no class in the stable API.
  const shows = ({ uri, result }: { uri?: vscode.Uri; result?: vscode.Uri } = {}) => isInside(root, uri ?? result)
  await vscode.window.tabGroups.close(tabs.filter(({ input }) => shows(input as object | undefined)))
}

/** Takes a worktree out of the editor and of Source Control, before it is removed. */
export async function forgetWorktree(root: string): Promise<void> {
  await closeEditorsIn(root)
  const repository = (await gitApi())?.getRepository(vscode.Uri.file(root))
  if (repository && thisPlatform.samePath(repository.rootUri.fsPath, root))
    await vscode.commands.executeCommand('git.close', repository.rootUri)
}
