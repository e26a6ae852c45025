import { lstat, readFile } from 'node:fs/promises'
import { decodeLines, listFiles, readVersion } from '../../git/blobs'
import type { FileVersion } from '../../model/changes/change'
import type { FileLine } from '../../model/ci/log-problem'
import { Failure } from '../../model/failure'
import { shortId } from '../../model/ids'
import { limits } from '../../model/limits'
import { lineFollower } from '../../model/review/line-following'
import { splitLines } from '../../model/text'
import { holderOf } from '../../state/commit-holder'
import type { Repository } from '../../state/repository'
import type { Ui } from '../ui'
import { commitSource, revisionSource, type Source } from './sources'
import { workingFile } from './working-file'

type OpenFiles = Pick<Ui, 'openText'>

/** The path of a working file, or a commit's version of a file. */
export type ShownFile = string | { source: Source; version: FileVersion }

/** A part of one line. All count from 1, and `endColumn` is the first that is not in it. */
export interface Columns {
  line: number
  column: number
  endColumn: number
}

export interface SourceFile {
  file: ShownFile
  /** From the spot to the end of its word, or the line's text if it has no column. */
  columnsOf(spot: FileLine): Columns
}

/** Read reactively. */
export function rootAt(repository: Repository, commit: string): string | undefined {
  return repository.copies.value.find(({ head }) => head.value?.commit === commit)?.root
}

function columnsIn(lines: readonly string[], line: number, column: number | undefined): Columns {
  const row = Math.max(0, Math.min(line, lines.length || line) - 1)
  const text = lines[row] ?? ''
  const start = Math.max(0, column === undefined ? text.search(/\S/) : column - 1)
  const word = column === undefined ? undefined : /^(?:[\p{L}\p{N}_]+|"[^"]*")/u.exec(text.slice(start))?.[0]
  return { line: row + 1, column: start + 1, endColumn: Math.max(start, word ? start + word.length : text.length) + 1 }
}

async function workingLines(ui: OpenFiles, path: string): Promise<string[] | undefined> {
  const found = await lstat(path)
  if (!found.isFile() || found.size > limits.diffFileBytes) return undefined
  const typed = ui.openText(path)
  return typed === undefined ? decodeLines(await readFile(path)) : splitLines(typed)
}

/** The working file if the commit is checked out, with its lines followed through local edits; else the commit's version. */
export async function sourceFile(
  ui: OpenFiles,
  repository: Repository,
  commit: string,
  path: string,
): Promise<SourceFile | undefined> {
  const { diffs } = repository
  const stored = await diffs.version(commit, path).catch(() => undefined)
  // A commit that was tested on this machine need not have been published.
  const git = stored ? diffs.storage : await holderOf(repository, commit)
  const version = stored ?? (git === diffs.storage ? undefined : (await listFiles(git, commit, path))[0])
  if (!version) return undefined
  const committed = await (stored ? diffs.lines(stored) : readVersion(git, version).then(decodeLines)).catch(() => [])
  const root = rootAt(repository, commit)
  const file = root === undefined ? undefined : await workingFile(root, path)
  const working = file === undefined ? undefined : await workingLines(ui, file).catch(() => undefined)
  if (file !== undefined && working) {
    const follow = lineFollower(committed, working)
    return {
      file,
      columnsOf: ({ line, column }) => columnsIn(working, follow({ first: line, last: line })?.first ?? line, column),
    }
  }
  // As a patch's diff names it, so that the diff shows the problems too and the file takes comments.
  const [ofPatch] = repository.patches.all.value.flatMap((patch) =>
    patch.revisions
      .filter(({ head }) => head === commit)
      .map((shown) => revisionSource(repository, patch, shown, commit)),
  )
  return {
    file: { source: ofPatch ?? { ...commitSource(repository, commit), dir: git.dir }, version },
    columnsOf: ({ line, column }) => columnsIn(committed, line, column),
  }
}

export async function findSpot(
  ui: OpenFiles,
  repository: Repository,
  commit: string,
  spot: FileLine,
): Promise<Columns & { file: ShownFile }> {
  const found = await sourceFile(ui, repository, commit, spot.path)
  if (!found) throw new Failure('not-found', `Commit ${shortId(commit)} has no file ${spot.path}.`)
  return { file: found.file, ...found.columnsOf(spot) }
}
