import { currentRevision, findRevision, lastReviewedBy, type Patch, type Revision } from '../../model/cobs/patch'
import { Failure } from '../../model/failure'
import type { App } from '../app'
import { command, type Handlers } from '../commands/handler'
import type { Operand } from '../commands/operand'
import { diffInFront, orInFront, type DiffRef } from '../diffs/diff-ref'
import { chooseRevision, pickPatch, pickRepository } from '../pick'
import { browseRevision, chooseCommit, openCommit, showFileHistory } from '../tasks/browsing'
import {
  compareCommitsWith,
  compareRevisions,
  openChangesSinceReview,
  openFileDiff,
  openPart,
  openSide,
} from '../tasks/changes'

export async function pickDiff(app: App, operand: Operand): Promise<DiffRef> {
  const { repository, patch, revision } = await pickPatch(app, operand)
  const part = { revision: revision.id, commit: operand.commit }
  return { rid: repository.rid, id: patch.id, part, path: operand.path }
}

export function changesHandlers(app: App): Handlers {
  const pickRevision = async (operand: Operand) => {
    const { repository, patch } = await pickPatch(app, operand)
    const { id, head } =
      findRevision(patch, operand.revision) ?? (await chooseRevision(app, repository, patch, 'Which revision?'))
    return { rid: repository.rid, id: patch.id, revision: id, commit: head }
  }
  const pickSide = async (operand: Operand) =>
    (operand.id === undefined ? diffInFront(app) : undefined) ?? pickDiff(app, operand)
  const pickRevised = async (operand: Operand) => {
    const isRevised = ({ revisions }: Patch) => revisions.length > 1
    const { repository, patch } = await pickPatch(app, operand, isRevised, 'No patch has more than one revision.')
    if (!isRevised(patch))
      throw new Failure('invalid', 'This patch has only one revision, so there is nothing to compare it with.')
    const choose = (question: string, but?: Revision) => {
      const offered = patch.revisions.filter((revision) => revision !== but)
      return chooseRevision(app, repository, patch, question, offered)
    }
    return { ids: repository.refOf(patch), patch, choose }
  }

  return {
    openFileDiff: command('open the diff', async (operand) => openFileDiff(app, await pickDiff(app, operand))),
    openOriginalVersionOfPatchedFile: command('open the file', async (operand) =>
      openSide(app, await pickSide(operand), 'old'),
    ),
    openChangedVersionOfPatchedFile: command('open the file', async (operand) =>
      openSide(app, await pickSide(operand), 'new'),
    ),
    openAllChanges: command('open the changes', async (operand) =>
      openPart(app, await pickDiff(app, { ...operand, commit: undefined })),
    ),
    openCommit: command('open the commit', async (operand) => {
      if (operand.commit !== undefined && operand.id === undefined)
        return openCommit(app, { rid: (await pickRepository(app, operand)).rid, commit: operand.commit })
      const { repository, patch, revision } = await pickPatch(app, operand)
      const commit = operand.commit ?? (await chooseCommit(app, await repository.diffs.commits(revision))).id
      const part = { revision: revision.id, commit, since: operand.since }
      return openPart(app, { ...repository.refOf(patch), part })
    }),
    compareCommitsWith: command('compare the commits', async (operand) => {
      const { ids, patch, choose } = await pickRevised(orInFront(app, operand))
      compareCommitsWith(app, ids, (await choose('With which revision?', currentRevision(patch))).id)
    }),
    compareRevisions: command('compare the revisions', async (operand) => {
      const { ids, patch, choose } = await pickRevised(operand)
      const one = findRevision(patch, operand.revision) ?? (await choose('Compare which revision?'))
      await compareRevisions(app, ids, one.id, (await choose('With which revision?', one)).id)
    }),
    changesSinceMyReview: command('show the changes since your review', async (operand) => {
      const { repository, patch } = await pickPatch(
        app,
        operand,
        (one, { profile }) => !!lastReviewedBy(one, profile.nid),
        'You have not reviewed any patch yet.',
      )
      await openChangesSinceReview(app, repository.refOf(patch))
    }),
    browseRevision: command('open the file', async (operand) => browseRevision(app, await pickRevision(operand))),
    showFileHistory: command('show the file’s history', async (operand) => {
      const open = operand.id === undefined ? app.ui.selection()?.document.name : undefined
      if (typeof open === 'object' && open.rid !== undefined && open.commit !== undefined)
        return showFileHistory(app, { rid: open.rid, commit: open.commit, path: open.path })
      return showFileHistory(app, { ...(await pickRevision(operand)), path: operand.path })
    }),
  }
}
