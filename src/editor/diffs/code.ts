import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { commitSource } from '../../app/diffs/sources'
import { locationOf, spotIn, type Pane } from '../../compare/commit-comments'
import type { Spot } from '../../compare/placement'
import { messageMode } from '../../model/changes/change'
import type { LineRange, Location } from '../../model/cobs/discussion'
import { findRevision, revisionAt, type Patch, type Revision } from '../../model/cobs/patch'
import { Failure } from '../../model/failure'
import { lineFollower, nearestLines } from '../../model/review/anchors'
import { splitLines } from '../../model/text'
import type { Repository } from '../../state/repository'
import { addressOf, fileUri } from './uris'
import { copyHolding, pathIn, workingFile } from './working-file'

/** The file of a patch that a document shows. */
export interface Code extends Pane {
  repository: Repository
  patch: Patch
  /** False for a working file or a rebased version, whose lines may have moved since the commit. */
  exact: boolean
}

/** Read reactively. */
export function codeOf({ workspace }: App, uri: vscode.Uri): Code | undefined {
  const address = addressOf(uri)
  if (address) {
    const repository = workspace.find(address.rid ?? '')
    const patch = repository?.patches.get(address.patch?.id ?? '')
    const revision = patch && findRevision(patch, address.patch?.revision)
    if (!repository || !revision || !address.patch || address.commit === undefined || address.blob === undefined)
      return undefined
    if (address.mode === messageMode) return undefined
    const { commit, path, dir, part } = address
    return {
      repository,
      patch,
      revision,
      side: address.patch.side,
      commit,
      path,
      within: part?.commit,
      exact: dir === repository.storage.dir,
    }
  }
  const copy = copyHolding(workspace.copies.value ?? [], uri)
  const repository = workspace.find(copy?.head.value?.remote?.rid ?? '')
  const patch = copy && repository?.checkouts.patchIn(copy)
  if (!repository || !patch) return undefined
  const revision = revisionAt(patch, copy.head.value?.commit)
  const path = pathIn(copy.root, uri)
  return { repository, patch, revision, side: 'new', commit: revision.head, path, exact: false }
}

/** A commit's file as the editor decodes it, so that it compares fairly with a working file. */
export async function committedLines(
  repository: Repository,
  commit: string,
  path: string,
): Promise<string[] | undefined> {
  const version = await repository.diffs.version(commit, path)
  if (!version) return undefined
  return splitLines(
    (await vscode.workspace.openTextDocument(fileUri(commitSource(repository, commit), version))).getText(),
  )
}

/** Where a commit's lines are in a working copy's file, with its unsaved edits. */
export async function linesInWorkingFile(
  repository: Repository,
  root: string,
  { commit, path, lines }: Spot,
): Promise<LineRange | undefined> {
  const file = lines && (await workingFile(root, path))
  if (!file) return lines
  try {
    const committed = await committedLines(repository, commit, path)
    return nearestLines(committed ?? [], splitLines((await vscode.workspace.openTextDocument(file)).getText()))(lines)
  } catch {
    // It is not text.
    return undefined
  }
}

/** A selection that ends at the start of a line does not include that line. */
export function linesOf({ start, end }: vscode.Range, isSelection = false): LineRange {
  const stopsShort = isSelection && end.character === 0 && end.line > start.line
  return { first: start.line + 1, last: stopsShort ? end.line : end.line + 1 }
}

/** The commit's numbers for lines of the document. */
export async function committedRange(code: Code, document: vscode.TextDocument, shown: LineRange): Promise<LineRange> {
  if (code.exact) return shown
  const committed = await committedLines(code.repository, code.commit, code.path)
  const lines = committed && lineFollower(splitLines(document.getText()), committed)(shown)
  if (!lines) throw new Failure('invalid', 'These lines are not in the patch: they were changed or added here.')
  return lines
}

/** The location to store for a comment on these lines of the document, or on all of it. */
export async function locate(
  code: Code,
  document: vscode.TextDocument,
  shown: LineRange | undefined,
): Promise<Location> {
  return locationOf(code.repository.diffs, code, shown && (await committedRange(code, document, shown)))
}

export interface Placed {
  lines: LineRange | undefined
  /** The commit of the series whose lines it was written on, when the document has others in their place. */
  from?: string | undefined
}

/** Gives where in the document a comment made on any revision up to this one belongs, if anywhere. */
export function placer(code: Code, document: vscode.TextDocument) {
  const { repository, patch, commit, path } = code
  let follower: Promise<ReturnType<typeof nearestLines>> | undefined
  return async (revision: Revision, location: Location): Promise<Placed | undefined> => {
    if (patch.revisions.indexOf(revision) > patch.revisions.indexOf(code.revision)) return undefined
    const spot = await spotIn(repository.diffs, code, revision, location)
    if (!spot) return undefined
    const { lines, from } = spot
    // A line past the end is no line at all, so the thread goes on the file.
    if (!lines || code.exact) return { lines: lines && lines.last <= document.lineCount ? lines : undefined, from }
    follower ??= committedLines(repository, commit, path).then((committed) =>
      nearestLines(committed ?? [], splitLines(document.getText())),
    )
    return { lines: (await follower)(lines), from }
  }
}
