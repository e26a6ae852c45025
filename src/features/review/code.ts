import { relative, sep } from 'node:path'
import * as vscode from 'vscode'
import { carry, originOf } from '../../compare/placement'
import type { App } from '../../editor/app'
import { copyHolding } from '../../editor/pick'
import { lineFollower } from '../../model/anchors'
import { findChange } from '../../model/change'
import type { LineRange, Location, Side } from '../../model/discussion'
import { Failure } from '../../model/failure'
import { findRevision, latestRevision, type Patch, type Revision } from '../../model/patch'
import { splitLines } from '../../model/text'
import type { Repository } from '../../state/repository'
import { addressOf, commitSource, fileUri } from '../diff/uris'

/** The file of a patch that a document shows. */
export interface Code {
  repository: Repository
  patch: Patch
  revision: Revision
  side: Side
  commit: string
  path: string
  /** False for a working file, whose lines may have moved since the commit. */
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
    const { commit, path, dir } = address
    return {
      repository,
      patch,
      revision,
      side: address.patch.side,
      commit,
      path,
      exact: dir === repository.storage.dir,
    }
  }
  const copy = copyHolding(workspace.copies.value ?? [], uri)
  const repository = workspace.find(copy?.head.value?.remote?.rid ?? '')
  const patch = copy && repository?.checkouts.patchIn(copy)
  if (!repository || !patch) return undefined
  const revision = patch.revisions.findLast(({ head }) => head === copy.head.value?.commit) ?? latestRevision(patch)
  const path = relative(copy.root, uri.fsPath).split(sep).join('/')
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

/** A selection that ends at the start of a line does not include that line. */
export function linesOf({ start, end }: vscode.Range, isSelection = false): LineRange {
  const stopsShort = isSelection && end.character === 0 && end.line > start.line
  return { first: start.line + 1, last: stopsShort ? end.line : end.line + 1 }
}

/** The location to store for a comment on these lines of the document, or on all of it. */
export async function locate(
  code: Code,
  document: vscode.TextDocument,
  shown: LineRange | undefined,
): Promise<Location> {
  const { repository, revision, side, commit, path } = code
  let lines = shown
  if (shown && !code.exact) {
    const committed = await committedLines(repository, commit, path)
    lines = committed && lineFollower(splitLines(document.getText()), committed)(shown)
    if (!lines) throw new Failure('invalid', 'These lines are not in the patch: they were changed or added here.')
  }
  if (side === 'old') {
    const change = findChange(await repository.diffs.files(revision), path, 'old')
    return { commit: revision.head, path: change?.path ?? path, side, lines }
  }
  // Other tools expect the head. Lines that only an earlier commit of the revision has stay on that commit.
  return {
    side,
    ...((await carry(repository.diffs, { commit, path, lines }, revision.head)) ?? { commit, path, lines }),
  }
}

/** Gives where in the document a comment made on any revision up to this one belongs, if anywhere. */
export function placer(code: Code, document: vscode.TextDocument) {
  const { repository, patch, commit, path } = code
  let follower: Promise<ReturnType<typeof lineFollower>> | undefined
  return async (revision: Revision, location: Location): Promise<{ lines: LineRange | undefined } | undefined> => {
    if (location.side !== code.side || patch.revisions.indexOf(revision) > patch.revisions.indexOf(code.revision))
      return undefined
    const spot = await carry(repository.diffs, await originOf(repository.diffs, revision, location), commit)
    if (spot?.path !== path) return undefined
    // A line past the end is no line at all, so the thread goes on the file.
    if (!spot.lines || code.exact)
      return { lines: spot.lines && spot.lines.last <= document.lineCount ? spot.lines : undefined }
    follower ??= committedLines(repository, commit, path).then((lines) =>
      lineFollower(lines ?? [], splitLines(document.getText())),
    )
    // Lines that were edited locally still have their thread, on the file as a whole.
    return { lines: (await follower)(spot.lines) }
  }
}
