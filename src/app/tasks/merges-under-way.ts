import { isActive } from '../../model/cobs/patch'
import { Failure } from '../../model/failure'
import type { Repository } from '../../state/repository'
import type { WorkingCopy } from '../../state/working-copy'
import { continueInWorkingCopy, undoInWorkingCopy } from '../../writing/merging/in-working-copy'
import type { App } from '../app'
import { asMerger, tellResult } from './merger'
import { continueResolving } from './resolving'

/** Conflicts being resolved in a worktree of our own, or with `copy`, a merge that release 1.0 began there. */
export interface UnderWay {
  repository: Repository
  id: string
  copy?: WorkingCopy
}

/** Read reactively. */
export function mergesUnderWay({ workspace }: App): UnderWay[] {
  return workspace.repositories.value.flatMap((repository) => [
    ...repository.copies.value.flatMap((copy) => {
      const id = copy.merge.record.value?.patch
      return id === undefined ? [] : { repository, id, copy }
    }),
    ...[...repository.resolving.records.keys()].map((id) => ({ repository, id })),
  ])
}

/** With no `revision`, it is for the one that the page shows. */
export function showBox({ ui }: App, { rid }: Repository, id: string, revision = ''): void {
  ui.showPage({ type: 'cob', rid, kind: 'patch', id }, { merge: revision })
}

export async function continueMerge(app: App, { repository, id, copy }: UnderWay): Promise<void> {
  if (copy) {
    tellResult(app, repository, await asMerger(app, repository, copy, 'Merging the patch', continueInWorkingCopy))
    return
  }
  const patch = repository.require({ kind: 'patch', id })
  if (!isActive(patch))
    throw new Failure(
      'invalid',
      `The patch is ${patch.status} now, so the merge cannot go on. Press “Undo Merge” to end it.`,
    )
  const isOpen = (await repository.resolving.read(id))?.open !== undefined
  if (!isOpen || (await continueResolving(app, repository, id))) showBox(app, repository, id)
}

export async function undoMerge({ ui }: App, { repository, id, copy }: UnderWay): Promise<void> {
  const detail = 'Conflicts that you resolved for it are lost. Your other work stays as it is.'
  if (!(await ui.confirm('Undo the merge?', detail, 'Undo Merge'))) return
  if (!copy) {
    await ui.mergeEditor.forget(repository.resolving.worktree(id))
    await repository.resolving.remove(id)
    return
  }
  const { forgotten, kept } = await undoInWorkingCopy(repository, copy)
  if (forgotten) ui.inform('git is no longer in the middle of that merge, so there was nothing to undo.')
  if (kept !== undefined) ui.inform(`What you committed during the merge is kept on the branch ${kept}.`)
}
