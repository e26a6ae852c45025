import { locationOf, type DiffSide } from '../../compare/commit-comments'
import { largestPointer, lfsPointer } from '../../git/lfs'
import { readObject } from '../../git/objects'
import { messageMode } from '../../model/changes/change'
import { commitMessagePath, type LineRange, type Location } from '../../model/cobs/discussion'
import { findRevision, revisionAt, type Patch } from '../../model/cobs/patch'
import { Failure } from '../../model/failure'
import { withoutPhantomLine } from '../../model/review/edits'
import { keptLines, lineFollower } from '../../model/review/line-following'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import { committedLines } from '../diffs/committed-lines'
import type { OpenDocument } from '../diffs/documents'
import { copyHolding, pathIn } from '../diffs/working-file'

/** Marks the empty document that holds the threads which are on no code, and gives it a path that no file can have. */
export const [discussionMode, discussionPath] = ['discussion', '/DISCUSSION']

/** The file of a patch, or the message of one of its commits, that a document shows. */
export interface PatchFile extends DiffSide {
  document: OpenDocument
  repository: Repository
  patch: Patch
  /** False for a working file or a rebased version, whose lines may have moved since the commit. */
  exact: boolean
  /** The empty side of a deleted file, where a comment is on the file as a whole. */
  isAbsent?: boolean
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
  const { commit, dir, part, mode } = name
  if (!name.patch || commit === undefined) return undefined
  const isAbsent = name.blob === undefined
  const isLeft = name.patch.side === 'old' || (part !== undefined && part.revision !== name.patch.revision)
  if (isAbsent && isLeft) return undefined
  const path = mode === messageMode ? commitMessagePath : mode === discussionMode ? discussionPath : name.path
  const repository = workspace.find(name.rid ?? '')
  const patch = repository?.patches.get(name.patch.id)
  const revision = patch && findRevision(patch, name.patch.revision)
  if (!repository || !revision) return undefined
  const [{ side }, exact] = [name.patch, dir === repository.storage.dir]
  return { document, repository, patch, revision, side, commit, path, within: part?.commit, exact, isAbsent }
}

/** Whether it has lines of a file, as a suggestion and a permalink need. */
export function isCode({ path, isAbsent }: PatchFile): boolean {
  return !isAbsent && path !== commitMessagePath
}

/** The file of a patch in which the cursor is, and its selection. `lacking` says what to do if there is none. */
export function requireSelection(app: App, lacking: string): { file: PatchFile; lines: LineRange; isEmpty: boolean } {
  const selection = app.ui.selection()
  const file = patchFileOf(app, selection?.document)
  if (!selection || !file || !isCode(file)) throw new Failure('invalid', lacking)
  return { file, lines: selection.lines, isEmpty: selection.isEmpty }
}

/** The file as the patch has it. */
export function patchLines({ ui }: App, { repository, commit, path }: PatchFile): Promise<string[] | undefined> {
  return committedLines(ui, repository, commit, path)
}

/** The document then shows content, and the patch has only a pointer to it. Their lines have nothing in common. */
export async function isInLfs({
  repository: { diffs },
  commit,
  path,
}: Pick<PatchFile, 'repository' | 'commit' | 'path'>): Promise<boolean> {
  const blob = (await diffs.version(commit, path))?.blob
  if (blob === undefined) return false
  const read = async () => lfsPointer((await readObject(diffs.storage, blob, largestPointer))?.data) !== undefined
  return diffs.remember(`lfs ${blob}`, read)
}

export async function requireOwnLines(file: PatchFile): Promise<void> {
  if (await isInLfs(file))
    throw new Failure(
      'invalid',
      'This file is stored with Git LFS, so the patch has only a pointer to it and none of these lines.',
    )
}

/** The commit's numbers for lines of the document. */
export async function committedRange(app: App, file: PatchFile, selected: LineRange): Promise<LineRange> {
  await requireOwnLines(file)
  // The editor shows an empty line after a final line break, which the file does not have.
  const most = Math.max(1, withoutPhantomLine(file.document.lines()).length)
  const shown = { first: Math.min(selected.first, most), last: Math.min(selected.last, most) }
  if (file.exact) return shown
  const committed = await patchLines(app, file)
  const lines = committed && lineFollower(file.document.lines(), committed)(shown)
  if (!lines)
    throw new Failure(
      'invalid',
      'These lines are not in the patch, because you changed or added them. Choose other lines, or use “Suggest My Edits”.',
    )
  return lines
}

/** The location to store for a comment on these lines of the document, or on all of it. Every comment gets it here. */
export async function locate(app: App, file: PatchFile, shown: LineRange | undefined): Promise<Location> {
  const lines = shown && !file.isAbsent ? await committedRange(app, file, shown) : undefined
  return locationOf(file.repository.diffs, file, lines)
}

/** The lines of the document that a comment can name: those that the patch's version of the file has. */
export async function commentableLines(app: App, file: PatchFile): Promise<LineRange[]> {
  if (file.isAbsent) return file.path === discussionPath ? [] : [{ first: 1, last: 1 }]
  if (await isInLfs(file).catch(() => false)) return []
  const shown = withoutPhantomLine(file.document.lines())
  if (file.exact) return shown.length > 0 ? [{ first: 1, last: shown.length }] : []
  return keptLines(withoutPhantomLine((await patchLines(app, file).catch(() => undefined)) ?? []), shown)
}
