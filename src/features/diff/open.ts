import { posix } from 'node:path'
import * as vscode from 'vscode'
import { inform } from '../../editor/notify'
import { describeChange, isImage, type ChangedFile, type FileVersion } from '../../model/change'
import type { LineRange } from '../../model/discussion'
import { shortId } from '../../model/ids'
import { revisionNumber, type Patch, type Revision } from '../../model/patch'
import { truncate, withoutIcons } from '../../model/text'
import type { Repository } from '../../state/repository'
import { fileUri, revisionSource, type Source } from './uris'

/** The two sides of a diff. */
export interface Comparison {
  title: string
  old: Source
  new: Source
}

export function revisionComparison(repository: Repository, patch: Patch, revision: Revision): Comparison {
  return {
    title: `${shortId(patch.id)} revision ${revisionNumber(patch, revision.id)}`,
    old: revisionSource(repository, patch, revision, revision.base),
    new: revisionSource(repository, patch, revision, revision.head),
  }
}

export function rangeOf({ first, last }: LineRange): vscode.Range {
  return new vscode.Range(first - 1, 0, last - 1, 0)
}

export async function openDiff(comparison: Comparison, file: ChangedFile, lines?: LineRange): Promise<void> {
  const [left, right] = [
    fileUri(comparison.old, file.old ?? { path: file.path }),
    fileUri(comparison.new, file.new ?? { path: file.path }),
  ]
  const notes = describeChange({ ...file, counts: undefined })
  const title = withoutIcons(`${posix.basename(file.path)} (${[comparison.title, ...notes].join(', ')})`)
  // An empty side is no picture, and would show as a broken one.
  if (isImage(file.path) && !(file.old && file.new))
    await vscode.commands.executeCommand('vscode.open', file.new ? right : left, {}, title)
  else await vscode.commands.executeCommand('vscode.diff', left, right, title, lines && { selection: rangeOf(lines) })
}

/** Opens one version alone, under a tab that says which. */
export async function openVersion(source: Source, file: FileVersion | { path: string }, which: string): Promise<void> {
  const title = withoutIcons(`${posix.basename(file.path)} (${which})`)
  await vscode.commands.executeCommand('vscode.open', fileUri(source, file), {}, title)
}

export async function openDiffs(comparison: Comparison, files: readonly ChangedFile[], about: string): Promise<void> {
  if (files.length === 0) {
    inform(`No file differs in ${comparison.title}.`)
    return
  }
  const resources = files.map((file) => {
    const [left, right] = [file.old && fileUri(comparison.old, file.old), file.new && fileUri(comparison.new, file.new)]
    return [right ?? left, left, right]
  })
  await vscode.commands.executeCommand(
    'vscode.changes',
    withoutIcons(`${truncate(about, 40)} (${comparison.title})`),
    resources,
  )
}
