import * as vscode from 'vscode'
import type { App, Feature } from '../../editor/app'
import { choose } from '../../editor/ask'
import { command } from '../../editor/commands'
import { busy, inform } from '../../editor/notify'
import { chooseRevision, pickPatch, pickRepository } from '../../editor/pick'
import type { Target } from '../../editor/target'
import type { Side } from '../../model/discussion'
import { Failure } from '../../model/failure'
import { findRevision, lastReviewedBy, latestRevision } from '../../model/patch'
import { browse, chooseCommit, chooseFile, openCommit, showFileHistory } from './browse'
import { openComparison } from './compare'
import { registerFileSystem } from './file-system'
import { openDiff, openDiffs, openVersion, revisionComparison } from './open'
import { addressOf } from './uris'

export function diffFeature(app: App): Feature {
  const pickChange = async (target: Target, side?: Side) => {
    const { repository, patch, revision } = await pickPatch(app, target)
    const files = (await repository.diffs.files(revision)).filter((file) => side === undefined || file[side])
    const file =
      files.find(({ path }) => path === target.path) ??
      (await choose(
        'Which file?',
        files.map((value) => ({ value, label: value.path })),
      ))
    return { comparison: revisionComparison(repository, patch, revision), file }
  }
  const openSide = (side: Side) =>
    command('open the file', async (target) => {
      const { comparison, file } = await pickChange(target, side)
      await openVersion(
        comparison[side],
        file[side] ?? file,
        `${comparison.title}, ${side === 'old' ? 'original' : 'changed'}`,
      )
    })
  const pickRevision = async (target: Target) => {
    const { repository, patch } = await pickPatch(app, target)
    return {
      repository,
      patch,
      revision: findRevision(patch, target.revision) ?? (await chooseRevision(repository, patch, 'Which revision?')),
    }
  }

  return {
    parts: [registerFileSystem(app.runner)],
    commands: {
      openFileDiff: command('open the diff', async (target) => {
        const { comparison, file } = await pickChange(target)
        await openDiff(comparison, file)
      }),
      openOriginalVersionOfPatchedFile: openSide('old'),
      openChangedVersionOfPatchedFile: openSide('new'),
      openAllChanges: command('open the changes', async (target) => {
        const { repository, patch, revision } = await pickPatch(app, target)
        await openDiffs(
          revisionComparison(repository, patch, revision),
          await repository.diffs.files(revision),
          patch.title,
        )
      }),
      openCommit: command('open the commit', async (target) => {
        if (target.commit !== undefined && target.id === undefined)
          return openCommit(await pickRepository(app, target), target.commit)
        const { repository, patch, revision } = await pickPatch(app, target)
        return openCommit(
          repository,
          target.commit ?? (await chooseCommit(await repository.diffs.commits(revision))).id,
          { patch, revision },
        )
      }),
      compareRevisions: command('compare the revisions', async (target) => {
        const { repository, patch } = await pickPatch(app, target, ({ revisions }) => revisions.length > 1)
        if (patch.revisions.length < 2) throw new Failure('invalid', 'The patch has only one revision.')
        const one =
          findRevision(patch, target.revision) ?? (await chooseRevision(repository, patch, 'Compare which revision?'))
        const other = await chooseRevision(
          repository,
          patch,
          'With which?',
          patch.revisions.filter((revision) => revision !== one),
        )
        const [from, to] = patch.revisions.indexOf(one) < patch.revisions.indexOf(other) ? [one, other] : [other, one]
        await busy('Comparing revisions', () => openComparison(repository, patch, from, to))
      }),
      changesSinceMyReview: command('show the changes since your review', async (target) => {
        const { repository, patch } = await pickPatch(
          app,
          target,
          (found, { profile }) => !!lastReviewedBy(found, profile.nid),
        )
        const reviewed = lastReviewedBy(patch, repository.profile.nid)
        if (!reviewed) throw new Failure('invalid', 'You have not reviewed this patch.')
        if (reviewed === latestRevision(patch)) inform('You have reviewed the latest revision.')
        else await busy('Comparing revisions', () => openComparison(repository, patch, reviewed, latestRevision(patch)))
      }),
      browseRevision: command('open the file', async (target) => {
        const { repository, patch, revision } = await pickRevision(target)
        await browse(repository, patch, revision)
      }),
      showFileHistory: command('show the file’s history', async (target) => {
        const open = target.id === undefined ? addressOf(vscode.window.activeTextEditor?.document.uri) : undefined
        if (open?.rid !== undefined && open.commit !== undefined)
          return showFileHistory(app.workspace.require(open.rid), open.commit, open.path)
        const { repository, revision } = await pickRevision(target)
        return showFileHistory(
          repository,
          revision.head,
          target.path ?? (await chooseFile(repository, revision.head)).path,
        )
      }),
    },
  }
}
