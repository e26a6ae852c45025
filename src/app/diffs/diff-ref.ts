import { inReadingOrder } from '../../compare/reading-order'
import { messageMode, type ChangedFile } from '../../model/changes/change'
import { currentRevision, patchThreads, type Patch } from '../../model/cobs/patch'
import { isInline } from '../../model/drafts/draft'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import type { Operand } from '../commands/operand'
import { changesOf, requireRevision, type Changes } from './changes'
import type { PatchTab } from './documents'
import type { Part } from './sources'
import { copyHolding, pathIn } from './working-file'

export interface PatchIds {
  rid: string
  id: string
}

/** One of a patch's diffs: that of a file, or with no `path` all of a part. */
export interface DiffRef extends PatchIds {
  part: Part
  path?: string | undefined
}

export function requirePatch({ workspace }: App, { rid, id }: PatchIds): { repository: Repository; patch: Patch } {
  const repository = workspace.require(rid)
  return { repository, patch: repository.require({ kind: 'patch', id }) }
}

/** A patch's page stands for its current revision. Read reactively. */
export function diffIn({ workspace }: App, { rid, id, part, path, workingFile }: PatchTab): DiffRef | undefined {
  const patch = workspace.find(rid)?.patches.get(id)
  if (!patch) return undefined
  const copy = copyHolding(workspace.copies.value ?? [], workingFile)
  return {
    rid,
    id,
    part: part ?? { revision: currentRevision(patch).id },
    path: copy && workingFile !== undefined ? pathIn(copy.root, workingFile) : path,
  }
}

/** Read reactively. */
export function diffInFront(app: App): DiffRef | undefined {
  const tab = app.ui.tabInFront()
  return tab && diffIn(app, tab)
}

/** A command that names no patch means the one in front. */
export function orInFront(app: App, operand: Operand): Operand {
  const here = operand.id === undefined && !operand.asks ? diffInFront(app) : undefined
  return here ? { rid: here.rid, kind: 'patch', id: here.id, revision: here.part.revision } : operand
}

/** With the files in the order in which the list shows them. */
export async function changesAt(app: App, diff: DiffRef): Promise<Changes> {
  const { repository, patch } = requirePatch(app, diff)
  const changes = await changesOf(repository, patch, diff.part)
  const isMessage = (file: ChangedFile) => file.new?.mode === messageMode
  const { head } = requireRevision(patch, diff.part.revision)
  const files = changes.files.filter((file) => !isMessage(file))
  const ordered = await inReadingOrder(repository.diffs, head, files, app.settings.get('patches.filesAsTree'))
  const locations = [
    ...patchThreads(patch).flatMap(({ root }) => root.location ?? []),
    ...app.drafts
      .of(repository.refOf(patch))
      .filter(isInline)
      .map(({ place }) => place.location),
  ]
  const comparison = { ...changes.comparison, asText: new Set(locations.map(({ path }) => path.normalize())) }
  return { ...changes, comparison, files: [...changes.files.filter(isMessage), ...ordered] }
}
