import { join } from 'node:path'
import { conflictKey } from '../../compare/combine'
import type { ConflictedFile } from '../../compare/conflicted-files'
import type { ChangedFile } from '../../model/changes/change'
import { Failure } from '../../model/failure'
import { isEditable, type MergeSide } from '../../model/merging/conflicts'
import type { Conflict } from '../../model/merging/landing'
import { listOf } from '../../model/text'
import type { Repository } from '../../state/repository'
import { confirmResult, keepSide, requireFile, resultOnDisk, unstage } from '../../writing/merging/answering'
import { judge, statesOf, type FileState, type OpenConflict } from '../../writing/merging/file-states'
import {
  beginResolving,
  finishResolving,
  openConflict,
  requireOpen,
  stageEdits,
} from '../../writing/merging/resolution'
import type { App } from '../app'
import { requireTrust } from '../commands/handler'

interface OfPatch {
  rid: string
  id: string
}

interface OfFile extends OfPatch {
  path: string
}

async function find(app: App, { rid, id, path }: OfFile) {
  requireTrust(app)
  const repository = app.workspace.require(rid)
  const open = await requireOpen(repository, id)
  return { repository, open, file: requireFile(open, path) }
}

/** Shows what becomes of the files of the side that the patch goes onto. */
async function showChange(
  { ui }: App,
  open: OpenConflict,
  title: string,
  files: readonly Pick<FileState, 'file' | 'result'>[],
) {
  const changes = files.flatMap(({ file, result }) =>
    [...new Set([...file.ours, ...result].map(({ path }) => path))].map((path): ChangedFile => {
      const [old, now] = [file.ours, result].map((versions) => versions.find((version) => version.path === path))
      const status = old ? (now ? 'modified' : 'deleted') : 'added'
      return { path, status, old, new: now, binary: false, onlyLineEnds: false }
    }),
  )
  const source = { dir: join(open.worktree.dir, '.git') }
  const comparison = { title: `${open.onto ?? 'the target'} ↔ ${title}`, old: source, new: source }
  const [only, another] = changes
  if (only) await (another ? ui.showDiffs(comparison, changes, 'Conflict') : ui.showDiff(comparison, only))
}

async function show(app: App, open: OpenConflict, file: ConflictedFile): Promise<void> {
  const state = (await statesOf(open)).find((each) => each.file === file)
  if (state?.state === 'resolved' && !isEditable(file.kind)) return showChange(app, open, 'your result', [state])
  if (!isEditable(file.kind)) return showChange(app, open, 'the patch', [{ file, result: file.theirs }])
  const hasSides = state?.state !== 'resolved' && file.stages.length > 0
  if (hasSides && state?.doubt) await unstage(open, file)
  await app.ui.mergeEditor.open(open.worktree.dir, file.path, hasSides)
}

/** Shows results that may not be the person's answers, and asks. Gives whether they are. */
async function askAbout(app: App, open: OpenConflict, states: readonly FileState[]): Promise<boolean> {
  await showChange(app, open, 'your result', states)
  const names = listOf(states.map(({ file }) => file.path))
  const doubt = states[0]?.doubt
  if (doubt?.type === 'unanswered') {
    const where = `${doubt.lines.length > 1 ? 'lines' : 'line'} ${listOf(doubt.lines.map(String))}`
    const detail = `At ${where}, the file has the text from before either change, which is what the merge editor leaves where a conflict has no answer. Both changes would be lost there.`
    return app.ui.confirm(`Keep neither side’s change in ${names}?`, detail, 'Keep Neither')
  }
  const detail = states.every(({ file, result }) => result.length + file.ours.length === 0)
    ? 'It will not be in the result.'
    : 'The diff shows what would land. Check that it answers each part of the conflict.'
  return app.ui.confirm(`Is this your result for ${names}?`, detail, 'Mark Resolved')
}

/** `onto` is what the side that the patch goes onto is called. */
export async function startResolving(app: App, { rid, id }: OfPatch, conflict: Conflict, onto: string): Promise<void> {
  requireTrust(app)
  const { ui } = app
  const repository = app.workspace.require(rid)
  const before = await openConflict(repository, id)
  if (before && conflictKey(before) !== conflictKey(conflict)) {
    const detail = 'What you have done on the conflict that is open now is lost.'
    if (!(await ui.confirm('Start resolving again?', detail, 'Start Again'))) return
    await ui.mergeEditor.close(before.worktree.dir)
  }
  const open = await ui.busy('Preparing the conflict', () => beginResolving(repository, id, conflict, onto))
  // The others are answered on the page, which stays in front.
  const first = open.conflicted.find(({ kind }) => 'holds' in kind && kind.holds === 'text')
  if (first) await show(app, open, first)
}

/** Opens a file of text in the merge editor, and shows any other as a diff of its two sides. */
export async function openConflicted(app: App, ids: OfFile): Promise<void> {
  const { open, file } = await find(app, ids)
  await show(app, open, file)
}

export async function keepWholeSide(app: App, ids: OfFile, side: MergeSide): Promise<void> {
  const { repository, open, file } = await find(app, ids)
  // Unsaved text would later be saved over the side that is kept.
  for (const place of file.places) await app.ui.mergeEditor.close(join(open.worktree.dir, place))
  await keepSide(repository, ids.id, open, file, side)
}

export async function markResolved(app: App, ids: OfFile): Promise<void> {
  const { repository, open, file } = await find(app, ids)
  const path = join(open.worktree.dir, file.path)
  if ((await app.ui.mergeEditor.complete(path)) === 'refused') return
  await app.ui.saveFiles(path)
  const state = await judge(open, file, await resultOnDisk(open, file))
  if (state.doubt?.type === 'markers') throw new Failure('invalid', `Conflict markers are left in ${file.path}.`)
  if (state.state === 'open' && !state.doubt) throw new Failure('invalid', `Choose which side of ${file.path} to keep.`)
  if (state.doubt && !(await askAbout(app, open, [state]))) return
  await confirmResult(repository, ids.id, open, file, state.result)
}

/** Hands the result to the box, once the person has confirmed all that is not plainly theirs. Gives whether it did. */
export async function continueResolving(app: App, repository: Repository, id: string): Promise<boolean> {
  const { ui } = app
  const open = await requireOpen(repository, id)
  await ui.saveFiles(open.worktree.dir)
  const unsure = await stageEdits(open)
  if (unsure.length > 0 && !(await askAbout(app, open, unsure))) return false
  for (const { file, result } of unsure) await confirmResult(repository, id, open, file, result)
  await finishResolving(repository, id)
  await ui.mergeEditor.forget(open.worktree.dir)
  return true
}
