import * as vscode from 'vscode'
import { thisPlatform } from '../system/platform'

export function isInside(root: string, uri: vscode.Uri | undefined): boolean {
  return uri?.scheme === 'file' && thisPlatform.isWithin(root, uri.fsPath)
}

export function unsavedFiles(root: string): vscode.TextDocument[] {
  return vscode.workspace.textDocuments.filter(({ isDirty, uri }) => isDirty && isInside(root, uri))
}

export function openText(path: string): string | undefined {
  return vscode.workspace.textDocuments
    .find(({ uri }) => uri.scheme === 'file' && thisPlatform.samePath(uri.fsPath, path))
    ?.getText()
}

export function watchFiles(listener: (typing: boolean) => void): vscode.Disposable {
  const tell = (typing: boolean, document?: vscode.TextDocument) => {
    if (!document || document.uri.scheme === 'file') listener(typing)
  }
  return vscode.Disposable.from(
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      tell(true, document)
    }),
    vscode.workspace.onDidSaveTextDocument((document) => {
      tell(false, document)
    }),
    vscode.workspace.onDidCloseTextDocument((document) => {
      tell(false, document)
    }),
    vscode.window.onDidChangeWindowState(() => {
      tell(false)
    }),
    vscode.window.tabGroups.onDidChangeTabs(() => {
      tell(false)
    }),
  )
}

export async function saveFilesIn(root: string): Promise<void> {
  await Promise.all(unsavedFiles(root).map(async (document) => document.save()))
}
