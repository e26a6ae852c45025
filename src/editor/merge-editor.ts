import { existsSync, statSync } from 'node:fs'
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

async function repositoryAt(root: string) {
  const repository = (await gitApi())?.getRepository(vscode.Uri.file(root))
  return repository && thisPlatform.samePath(repository.rootUri.fsPath, root) ? repository : undefined
}

async function openInGit(root: string) {
  if (!(await gitApi())) return undefined
  await vscode.commands.executeCommand('git.openRepository', root).then(undefined, () => undefined)
  const repository = await repositoryAt(root)
  await repository?.status()
  return repository
}

/** The git extension opens a merge editor in the active group, wherever the file has one already. */
async function focusGroup(group: vscode.TabGroup): Promise<void> {
  const ordinal = ['First', 'Second', 'Third', 'Fourth', 'Fifth', 'Sixth', 'Seventh', 'Eighth'][group.viewColumn - 1]
  if (!group.isActive && ordinal) await vscode.commands.executeCommand(`workbench.action.focus${ordinal}EditorGroup`)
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
 * else as plain text.
 */
export async function openConflictFile(root: string, path: string, hasTwoSides: boolean): Promise<void> {
  if (!isSafePath(path)) return
  const uri = vscode.Uri.file(join(root, path))
  const repository = await openInGit(root)
  if (hasTwoSides) await forgetClosedText(uri)
  if (repository && hasTwoSides) await vscode.commands.executeCommand('git.openMergeEditor', uri)
  else if (existsSync(uri.fsPath)) await vscode.commands.executeCommand('vscode.open', uri)
}

/** Brings the file's merge editor to the front, and says whether it has one. */
async function showMergeEditor(file: string): Promise<boolean> {
  const find = () => tabs().find(({ result }) => result && thisPlatform.samePath(result.fsPath, file))?.tab
  const group = find()?.group
  if (!group) return false
  await focusGroup(group)
  await vscode.commands.executeCommand('git.openMergeEditor', vscode.Uri.file(file)).then(undefined, () => undefined)
  return find() === vscode.window.tabGroups.activeTabGroup.activeTab
}

/** Only the merge editor knows of each conflict that is left: its text has no markers, and holds neither side there. */
export async function completeInMergeEditor(file: string): Promise<'completed' | 'refused' | 'not-open'> {
  if (!(await showMergeEditor(file))) return 'not-open'
  const outcome = await vscode.commands.executeCommand<{ successful: boolean } | undefined>('mergeEditor.acceptMerge')
  return outcome?.successful ? 'completed' : 'refused'
}

/**
 * A window that loads has forgotten our worktree, since it is outside the workspace. Until the git extension is told of
 * it again, a restored merge editor cannot read its sides.
 */
export async function restoreMergeEditors(root: string): Promise<void> {
  const merges = () => tabs().filter(({ result }) => isInside(root, result))
  if (merges().length === 0) return
  await openInGit(root)
  for (const { tab, result } of merges())
    if (tab.isActive && result) {
      await focusGroup(tab.group)
      await vscode.commands.executeCommand('git.openMergeEditor', result)
    }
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

/**
 * The status bar shows the repository of the last file that was in front, even once it is closed, and no command
 * changes that. So a file of the workspace is put in front for a moment.
 */
async function pointGitAtWorkspace(): Promise<void> {
  const git = await gitApi()
  const [repository] = (vscode.workspace.workspaceFolders ?? []).flatMap(({ uri }) => git?.getRepository(uri) ?? [])
  if (!repository) return
  const paths = ['.git/HEAD', '.git'].map((name) => join(repository.rootUri.fsPath, name))
  const file = paths.find((path) => statSync(path, { throwIfNoEntry: false })?.isFile())
  if (file === undefined) return
  await vscode.window.showTextDocument(vscode.Uri.file(file), { preview: false, preserveFocus: true })
  await vscode.window.tabGroups.close(
    tabs().flatMap(({ tab, uri }) => (isInside(file, uri) ? tab : [])),
    true,
  )
}

/** Takes a worktree out of the editor and of Source Control, before it is removed. */
export async function forgetWorktree(root: string): Promise<void> {
  await closeEditorsIn(root)
  const repository = await repositoryAt(root)
  if (!repository) return
  await pointGitAtWorkspace()
  await vscode.commands.executeCommand('git.close', repository.rootUri)
}
