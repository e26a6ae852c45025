import { findChange } from '../../model/changes/change'
import { isActive, latestRevision, type Patch } from '../../model/cobs/patch'
import { Failure } from '../../model/failure'
import { shortId } from '../../model/ids'
import { count, sameText, truncate } from '../../model/text'
import type { Repository } from '../../state/repository'
import type { WorkingCopy } from '../../state/working-copy'
import { autorun, type Disposable } from '../../system/reactive'
import type { App } from '../app'
import type { Operand } from '../commands/operand'
import { copyHolding, pathIn } from '../diffs/working-file'
import { openFileDiff } from './changes'

const mostNamed = 10

export interface FilePatchesStatus {
  /** With its icon, in the status bar's notation. */
  text: string
  spoken: string
  tooltip: string
  operand: Operand
}

/** The patch that is checked out is the one being edited, so it is no news. */
function othersChanging(repository: Repository, copy: WorkingCopy | undefined, path: string): Patch[] {
  const here = copy && repository.checkouts.patchIn(copy)
  return repository.changes
    .changing(path)
    .filter(({ id, author }) => id !== here?.id && !repository.people.isBlocked(author))
}

/** Keeps the open patches' paths read, so that a change of editor finds its answer ready and starts no process. */
export function keepPathsRead({ workspace }: App): Disposable {
  return autorun(() => {
    for (const { copies, changes } of workspace.repositories.value) if (copies.value.length > 0) changes.changing('')
  })
}

function placeOf({ workspace }: App, file: string | undefined) {
  const copy = copyHolding(workspace.copies.value ?? [], file)
  const repository = workspace.find(copy?.head.value?.remote?.rid ?? '')
  return copy && repository && file !== undefined ? { repository, copy, path: pathIn(copy.root, file) } : undefined
}

/** Undefined while no open patch changes the file. Read reactively. */
export function filePatchesStatus(app: App, file: string | undefined): FilePatchesStatus | undefined {
  const place = placeOf(app, file)
  const patches = place ? othersChanging(place.repository, place.copy, place.path) : []
  if (!place || patches.length === 0) return undefined
  const { repository, copy, path } = place
  const other = repository.checkouts.patchIn(copy) ? 'other ' : ''
  const amount = count(patches.length, `${other}open patch`, `${other}open patches`)
  const spoken = `${amount} ${patches.length === 1 ? 'changes' : 'change'} this file`
  const titles = patches.slice(0, mostNamed).map(({ title }) => truncate(title, 80))
  return {
    text: `$(git-pull-request) ${amount}`,
    spoken,
    tooltip: [`${spoken}:`, ...titles, ...(patches.length > mostNamed ? ['…'] : [])].join('\n'),
    operand: { rid: repository.rid, root: copy.root, path },
  }
}

/** Opens one open patch's diff of the operand's file, or else of the file being edited. */
export async function showPatchesForFile(app: App, { rid, root, path: named }: Operand): Promise<void> {
  const edited = app.ui.selection()?.document.name
  const given = rid === undefined ? undefined : app.workspace.require(rid)
  const place =
    given && named !== undefined
      ? { repository: given, copy: given.copies.value.find((one) => one.root === root), path: named }
      : placeOf(app, typeof edited === 'string' ? edited : undefined)
  if (!place) throw new Failure('invalid', 'Open a file of a Radicle repository first.')
  const { repository, copy, path } = place
  await repository.changes.loadPaths(repository.patches.all.value.filter(isActive).map(latestRevision))
  const [first, ...more] = othersChanging(repository, copy, path)
  if (!first) {
    app.ui.inform(`No ${copy && repository.checkouts.patchIn(copy) ? 'other ' : ''}open patch changes ${path}.`)
    return
  }
  const choices = [first, ...more].map((value) => ({
    value,
    icon: value.status === 'draft' ? 'git-pull-request-draft' : 'git-pull-request',
    label: value.title,
    description: `${shortId(value.id)} · ${repository.people.nameOf(value.author)}`,
  }))
  const patch = more.length > 0 ? await app.ui.choose(`Show which patch’s changes to ${path}?`, choices) : first
  const revision = latestRevision(patch)
  const files = await repository.diffs.files(revision)
  const file = findChange(files, path, 'old') ?? files.find((one) => sameText(one.path, path))
  await openFileDiff(app, { ...repository.refOf(patch), part: { revision: revision.id }, path: file?.path })
}
