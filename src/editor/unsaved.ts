import * as vscode from 'vscode'
import { thisPlatform } from '../system/platform'

export function isInside(root: string, uri: vscode.Uri | undefined): boolean {
  return uri?.scheme === 'file' && thisPlatform.isWithin(root, uri.fsPath)
}

export function unsavedFiles(root: string): vscode.TextDocument[] {
  return vscode.workspace.textDocuments.filter(({ isDirty, uri }) => isDirty && isInside(root, uri))
}

export async function saveFilesIn(root: string): Promise<void> {
  await Promise.all(unsavedFiles(root).map(async (document) => document.save()))
}
