import { locationOf, type DiffSide } from '../../compare/commit-comments'
import { largestPointer, lfsPointer } from '../../git/lfs'
import { readObject } from '../../git/objects'
import { messageMode } from '../../model/changes/change'
import type { LineRange, Location } from '../../model/cobs/discussion'
import { findRevision, revisionAt, type Patch } from '../../model/cobs/patch'
import { Failure } from '../../model/failure'
import { withoutPhantomLine } from '../../model/review/edits'
import { keptLines, lineFollower } from '../../model/review/line-following'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import { committedLines } from '../diffs/committed-lines'
import type { OpenDocument } from '../diffs/documents'
import { copyHolding, pathIn } from '../diffs/working-file'

/** The file of a patch that a document shows. */
export interface PatchFile extends DiffSide {
  document: OpenDocument
  repository: Repository
  patch: Patch
  /** False for a working file or a rebased version, whose lines may have moved since the commit. */
  exact: boolean
}

/** Read reactively. */
export function patchFileOf({ workspace }: App, document: OpenDocument | undefined): PatchFile | undefined {
  if (!document) return undefined
  const { name } = document
  if (typeof name === 'string') {
    const copy = copyHolding(workspace.copies.value ?? [], name)
    const repository = workspace.find(copy?.head.value?.remote?.rid ?? '')
    const patch = copy && repository?.checkouts.patchIn(copy)
    if (!repository || !patch) return undefined
    const revision = revisionAt(patch, copy.head.value?.commit)
    const path = pathIn(copy.root, name)
    return { document, repository, patch, revision, side: 'new', commit: revision.head, path, exact: false }
  }
  const { commit, path, dir, part } = name
  if (!name.patch || commit === undefined || name.blob === undefined || name.mode === messageMode) return undefined
  const repository = workspace.find(name.rid ?? '')
  const patch = repository?.patches.get(name.patch.id)
  const revision = patch && findRevision(patch, name.patch.revision)
  if (!repository || !revision) return undefined
  const [{ side }, exact] = [name.patch, dir === repository.storage.dir]
  return { document, repository, patch, revision, side, commit, path, within: part?.commit, exact }
}

/** The file of a patch in which the cursor is, and its selection. `lacking` says what to do if there is none. */
export function requireSelection(app: App, lacking: string): { file: PatchFile; lines: LineRange; isEmpty: boolean } {
  const selection = app.ui.selection()
  const file = patchFileOf(app, selection?.document)
  if (!selection || !file) throw new Failure('invalid', lacking)
  return { file, lines: selection.lines, isEmpty: selection.isEmpty }
}

/** The file as the patch has it. */
export function patchLines({ ui }: App, { repository, commit, path }: PatchFile): Promise<string[] | undefined> {
  return committedLines(ui, repository, commit, path)
}

/** The document then shows content, and the patch has only a pointer to it. Their lines have nothing in common. */
export async function isInLfs({ repository: { diffs }, commit, path }: PatchFile): Promise<boolean> {
  const blob = (await diffs.version(commit, path))?.blob
  if (blob === undefined) return false
  const read = async () => lfsPointer((await readObject(diffs.storage, blob, largestPointer))?.data) !== undefined
  return diffs.remember(`lfs ${blob}`, read)
}

export async function requireOwnLines(file: PatchFile): Promise<void> {
  if (await isInLfs(file))
    throw new Failure('invalid', 'This file is stored with Git LFS, so its lines are not in the patch.')
}

/** The commit's numbers for lines of the document. */
export async function committedRange(app: App, file: PatchFile, shown: LineRange): Promise<LineRange> {
  await requireOwnLines(file)
  if (file.exact) return shown
  const committed = await patchLines(app, file)
  const lines = committed && lineFollower(file.document.lines(), committed)(shown)
  if (!lines) throw new Failure('invalid', 'These lines are not in the patch: they were changed or added here.')
  return lines
}

/** The location to store for a comment on these lines of the document, or on all of it. */
export async function locate(app: App, file: PatchFile, shown: LineRange | undefined): Promise<Location> {
  return locationOf(file.repository.diffs, file, shown && (await committedRange(app, file, shown)))
}

/** The lines of the document that a comment can name: those that the patch's version of the file has. */
export async function commentableLines(app: App, file: PatchFile): Promise<LineRange[]> {
  if (await isInLfs(file).catch(() => false)) return []
  const shown = withoutPhantomLine(file.document.lines())
  if (file.exact) return shown.length > 0 ? [{ first: 1, last: shown.length }] : []
  return keptLines(withoutPhantomLine((await patchLines(app, file).catch(() => undefined)) ?? []), shown)
}
