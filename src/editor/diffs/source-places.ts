import { lstat, readFile } from 'node:fs/promises'
import * as vscode from 'vscode'
import { commitSource, revisionSource } from '../../app/diffs/sources'
import { decodeLines } from '../../git/blobs'
import type { FileLine } from '../../model/ci/log-problem'
import { Failure } from '../../model/failure'
import { shortId } from '../../model/ids'
import { limits } from '../../model/limits'
import { lineFollower } from '../../model/review/anchors'
import { splitLines } from '../../model/text'
import type { Repository } from '../../state/repository'
import { fileUri } from './uris'
import { workingFile } from './working-file'

export interface SourceFile {
  uri: vscode.Uri
  /** From the spot to the end of its word, or the line's text if it has no column. */
  rangeOf(spot: FileLine): vscode.Range
}

/** Read reactively. */
export function rootAt(repository: Repository, commit: string): string | undefined {
  return repository.copies.value.find(({ head }) => head.value?.commit === commit)?.root
}

function rangeIn(lines: readonly string[], line: number, column: number | undefined): vscode.Range {
  const row = Math.max(0, Math.min(line, lines.length || line) - 1)
  const text = lines[row] ?? ''
  const start = column === undefined ? Math.max(0, text.search(/\S/)) : column - 1
  const word = column === undefined ? undefined : /^(?:[\p{L}\p{N}_]+|"[^"]*")/u.exec(text.slice(start))?.[0]
  return new vscode.Range(row, start, row, Math.max(start, word ? start + word.length : text.length))
}

async function workingLines(uri: vscode.Uri): Promise<string[] | undefined> {
  const found = await lstat(uri.fsPath)
  if (!found.isFile() || found.size > limits.diffFileBytes) return undefined
  const open = vscode.workspace.textDocuments.find((document) => document.uri.toString() === uri.toString())
  return open ? splitLines(open.getText()) : decodeLines(await readFile(uri.fsPath))
}

/** The working file if the commit is checked out, with its lines followed through local edits; else the commit's version. */
export async function sourceFile(
  repository: Repository,
  commit: string,
  path: string,
): Promise<SourceFile | undefined> {
  const version = await repository.diffs.version(commit, path)
  if (!version) return undefined
  const committed = await repository.diffs.lines(version).catch(() => [])
  const root = rootAt(repository, commit)
  const file = root === undefined ? undefined : await workingFile(root, path)
  const working = file && (await workingLines(file).catch(() => undefined))
  if (working) {
    const follow = lineFollower(committed, working)
    return {
      uri: file,
      rangeOf: ({ line, column }) => rangeIn(working, follow({ first: line, last: line })?.first ?? line, column),
    }
  }
  // As a patch's diff names it, so that the diff shows the problems too and the file takes comments.
  const [ofPatch] = repository.patches.all.value.flatMap((patch) =>
    patch.revisions
      .filter(({ head }) => head === commit)
      .map((shown) => revisionSource(repository, patch, shown, commit)),
  )
  return {
    uri: fileUri(ofPatch ?? commitSource(repository, commit), version),
    rangeOf: ({ line, column }) => rangeIn(committed, line, column),
  }
}

export async function goToSpot(repository: Repository, commit: string, spot: FileLine): Promise<void> {
  const file = await sourceFile(repository, commit, spot.path)
  if (!file) throw new Failure('not-found', `Commit ${shortId(commit)} has no file ${spot.path}.`)
  const { start } = file.rangeOf(spot)
  await vscode.window.showTextDocument(file.uri, { selection: new vscode.Range(start, start) })
}
