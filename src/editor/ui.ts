import * as vscode from 'vscode'
import type { Ui } from '../app/ui'
import { choose, chooseMany, chooseNewFile, chooseOrType, choosePath, input } from './ask'
import { openInBrowser } from './browser'
import { execute } from './commands'
import { editorDocuments } from './diffs/documents'
import { goToSpot } from './diffs/source-places'
import { fileUri } from './diffs/uris'
import { chooseLive } from './live-list'
import { closeEditorsIn, completeInMergeEditor, forgetWorktree, openConflictFile } from './merge-editor'
import { busy, cancellable, confirm, inform, mention, report, warn } from './notify'
import type { Pages } from './pages/pages'
import { askPassphrase, askToRemember } from './passphrase'
import { runTask } from './task'
import { openText, saveFilesIn, unsavedFiles, watchFiles } from './unsaved'

async function run(command: string, ...args: unknown[]): Promise<void> {
  await vscode.commands.executeCommand(command, ...args)
}

export function openFolder(path: string, forceNewWindow: boolean): Promise<void> {
  return run('vscode.openFolder', vscode.Uri.file(path), { forceNewWindow })
}

/** `pages` is asked late, since they are made from the app that this is made for. */
export function editorUi(log: vscode.LogOutputChannel, pages: () => Pages): Ui {
  return {
    ...{
      confirm,
      choose,
      chooseMany,
      chooseOrType,
      chooseLive,
      input,
      choosePath,
      chooseNewFile,
      askPassphrase,
      askToRemember,
    },
    ...{ inform, warn, mention, busy, cancellable, runTask, openInBrowser, openText, watchFiles },
    report: (what, error, next) => {
      report(log, what, error, next)
    },
    unsavedFiles: (path) => unsavedFiles(path).map(({ uri }) => uri.fsPath),
    saveFiles: saveFilesIn,
    mergeEditor: {
      open: openConflictFile,
      complete: completeInMergeEditor,
      close: closeEditorsIn,
      forget: forgetWorktree,
    },
    showPage: (subject, reveal) => {
      pages().open(subject, reveal)
    },
    decodedText: async (source, file) => (await vscode.workspace.openTextDocument(fileUri(source, file))).getText(),
    previewPage: (subject) => {
      pages().preview(subject)
    },
    showSpot: goToSpot,
    showFile: (path) => run('vscode.open', vscode.Uri.file(path)),
    showText: async (content) => {
      await vscode.window.showTextDocument(await vscode.workspace.openTextDocument({ language: 'markdown', content }))
    },
    ...editorDocuments(() => pages().inFront),
    showSourceControl: () => run('workbench.view.scm'),
    showProblems: () => run('workbench.panel.markers.view.focus'),
    showSetting: (name) => run('workbench.action.openSettings', `radicle.${name}`),
    showLog: () => {
      log.show()
    },
    openFolder,
    copy: async (text) => vscode.env.clipboard.writeText(text),
    execute: async (name, operand) => execute(name, operand),
  }
}
