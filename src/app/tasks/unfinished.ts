import { Failure } from '../../model/failure'
import type { Operation } from '../../model/operations/operation'
import { concludeMerge, type MergeResult } from '../../writing/merging/land'
import { finishOperation, giveUpOperation } from '../../writing/operations/perform'
import type { App } from '../app'
import { requireTrust } from '../commands/handler'

interface Ids {
  rid: string
  operation: string
}

/** The writes that were cut off in the repositories that are open. Read reactively. */
export function unfinishedWrites({ queue, workspace }: App): Operation[] {
  return queue.unfinished.value.filter(({ rid, nid }) => workspace.find(rid)?.profile.nid === nid)
}

/** These run git in the working copy. */
const pushing: readonly Operation['kind'][] = ['patch', 'revision', 'merge', 'rebase']

/** Gives the operation as it ended, and for a merge how that stands. */
export async function finishWrite(
  app: App,
  { rid, operation }: Ids,
): Promise<{ done: Operation; merge?: MergeResult }> {
  const repository = app.workspace.require(rid)
  if (unfinishedWrites(app).some(({ id, kind }) => id === operation && pushing.includes(kind))) requireTrust(app)
  const done = await finishOperation(app.queue, repository, operation)
  if (!done) throw new Failure('invalid', 'It has already been finished or given up, perhaps in another window.')
  const [copy] = repository.copies.value
  if (done.kind !== 'merge' || !copy) return { done }
  const hasUnsavedEdits = () => app.ui.unsavedFiles(copy.root).length > 0
  return { done, merge: await concludeMerge({ repository, copy, hasUnsavedEdits }, done) }
}

export function giveUpWrite(app: App, { rid, operation }: Ids): Promise<void> {
  return giveUpOperation(app.queue, app.workspace.require(rid), operation)
}
