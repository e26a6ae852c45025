import * as vscode from 'vscode'
import { findSpot, type ShownFile } from '../../app/diffs/source-places'
import type { FileLine } from '../../model/ci/log-problem'
import type { Repository } from '../../state/repository'
import { openText } from '../unsaved'
import { fileUri } from './uris'

export function uriOf(file: ShownFile): vscode.Uri {
  return typeof file === 'string' ? vscode.Uri.file(file) : fileUri(file.source, file.version)
}

export async function goToSpot(repository: Repository, commit: string, spot: FileLine): Promise<void> {
  const { file, line, column } = await findSpot({ openText }, repository, commit, spot)
  const start = new vscode.Position(line - 1, column - 1)
  await vscode.window.showTextDocument(uriOf(file), { selection: new vscode.Range(start, start) })
}
