import * as vscode from 'vscode'
import type { DocumentName } from '../../app/diffs/documents'
import type { Source } from '../../app/diffs/sources'
import { decodeAddress, encodeAddress, type FileAddress } from '../../git/file-address'
import type { FileVersion } from '../../model/changes/change'

export const fileScheme = 'radicle-file'

export function fileUri(source: Source, file: FileVersion | { path: string }): vscode.Uri {
  // The URI's own path only names the tab and picks the language.
  const path = file.path
    .split('/')
    .map((part) => (/^\.{0,2}$/.test(part) ? `_${part}` : part))
    .join('/')
  return vscode.Uri.from({ scheme: fileScheme, path: `/${path}`, query: encodeAddress({ ...source, ...file }) })
}

export function addressOf(uri: vscode.Uri | undefined): FileAddress | undefined {
  return uri?.scheme === fileScheme ? decodeAddress(uri.query) : undefined
}

/** The path of a file on disk. */
export function pathOf(uri: vscode.Uri | undefined): string | undefined {
  return uri?.scheme === 'file' ? uri.fsPath : undefined
}

export function nameOf(uri: vscode.Uri | undefined): DocumentName | undefined {
  return pathOf(uri) ?? addressOf(uri)
}
