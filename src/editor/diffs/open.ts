import { posix } from 'node:path'
import * as vscode from 'vscode'
import type { Comparison, Source } from '../../app/diffs/sources'
import { workingFile } from '../../app/diffs/working-file'
import { describeChange, isImage, isPlainFile, type ChangedFile, type FileVersion } from '../../model/changes/change'
import type { LineRange } from '../../model/cobs/discussion'
import { splitLines, truncate, withoutIcons } from '../../model/text'
import { inform } from '../notify'
import { fileUri } from './uris'

export function rangeOf({ first, last }: LineRange): vscode.Range {
  return new vscode.Range(first - 1, 0, last - 1, 0)
}

/** Opens the text editor in place of one such as a notebook's. The editor's own git extension passes the same. */
const asText = { override: false }

/** Several lines are selected whole. On one, the cursor is enough. */
function selecting(lines: LineRange | undefined): vscode.TextDocumentShowOptions {
  if (!lines) return {}
  const range = rangeOf(lines)
  return {
    selection: range.isEmpty ? range : range.with(undefined, range.end.with(undefined, Number.MAX_SAFE_INTEGER)),
  }
}

async function newSide(
  { new: source, working }: Comparison,
  { lfs }: ChangedFile,
  version: FileVersion,
): Promise<vscode.Uri> {
  const real =
    working !== undefined && !lfs && isPlainFile(version) ? await workingFile(working, version.path) : undefined
  return real === undefined ? fileUri(source, version) : vscode.Uri.file(real)
}

/** Changed lines, from which on the editor can take seconds over a diff. */
const manyChanges = 1000

/**
 * Given no selection, the editor jumps to the first change once it has worked out the diff. In a large one that can be
 * after the person has gone elsewhere and begun a comment, so a large one is opened with the cursor there already.
 */
async function firstOfManyChanges({ counts }: ChangedFile, sides: vscode.Uri[]): Promise<LineRange | undefined> {
  if (!counts || counts.added + counts.removed < manyChanges) return undefined
  const read = async (uri: vscode.Uri) => splitLines((await vscode.workspace.openTextDocument(uri)).getText())
  const [before = [], after = []] = await Promise.all(sides.map(read)).catch(() => [])
  const line = after.findIndex((text, index) => text !== before[index]) + 1 || after.length
  return line > 0 ? { first: line, last: line } : undefined
}

export interface Opening extends Omit<vscode.TextDocumentShowOptions, 'selection'> {
  lines?: LineRange | undefined
}

/** Gives the tab's title. */
export async function openDiff(comparison: Comparison, file: ChangedFile, how: Opening = {}): Promise<string> {
  const left = fileUri(comparison.old, file.old ?? { path: file.path })
  const right = file.new ? await newSide(comparison, file, file.new) : fileUri(comparison.new, { path: file.path })
  const notes = [
    ...(right.scheme === 'file' ? ['working file'] : []),
    ...describeChange({ ...file, counts: undefined }),
  ]
  const title = withoutIcons(`${posix.basename(file.path)} (${[comparison.title, ...notes].join(', ')})`)
  const { lines, ...rest } = how
  const hasThreads = [file.path, file.old?.path].some((path) => comparison.asText?.has(path?.normalize() ?? ''))
  const isText = !file.binary && !file.lfs && (hasThreads || lines !== undefined)
  const options = {
    ...rest,
    ...(isText && asText),
    ...selecting(lines ?? (await firstOfManyChanges(file, [left, right]))),
  }
  // An empty side is no picture, and would show as a broken one.
  if (isImage(file.path) && !(file.old && file.new))
    await vscode.commands.executeCommand('vscode.open', file.new ? right : left, rest, title)
  else await vscode.commands.executeCommand('vscode.diff', left, right, title, options)
  return title
}

/** Opens one version alone, under a tab that says which. */
export async function openVersion(
  source: Source,
  file: FileVersion | { path: string },
  which: string,
  lines?: LineRange,
): Promise<void> {
  const title = withoutIcons(`${posix.basename(file.path)} (${which})`)
  const options = { ...selecting(lines), ...(lines && asText) }
  await vscode.commands.executeCommand('vscode.open', fileUri(source, file), options, title)
}

/** Gives how the tab's title begins, if there is anything to show. */
export async function openDiffs(
  comparison: Comparison,
  files: readonly ChangedFile[],
  about: string,
): Promise<string | undefined> {
  if (files.length === 0) {
    inform(`There are no changes to show in ${comparison.title}.`)
    return undefined
  }
  const resources = await Promise.all(
    files.map(async (file) => {
      const [left, right] = [
        file.old && fileUri(comparison.old, file.old),
        file.new && (await newSide(comparison, file, file.new)),
      ]
      return [right ?? left, left, right]
    }),
  )
  const note = comparison.working === undefined ? '' : ', working files'
  const title = withoutIcons(`${truncate(about, 40)} (${comparison.title}${note})`)
  await vscode.commands.executeCommand('vscode.changes', title, resources)
  return title
}
