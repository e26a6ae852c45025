import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { command } from '../../app/commands/handler'
import type { Operand } from '../../app/commands/operand'
import { chooseRevision, pickPatch, pickRepository } from '../../app/pick'
import type { Feature } from '../../editor/app'
import { choose } from '../../editor/ask'
import { openVersion } from '../../editor/diffs/open'
import type { PatchTabs } from '../../editor/diffs/patch-tabs'
import { addressOf } from '../../editor/diffs/uris'
import { busy, inform } from '../../editor/notify'
import type { Side } from '../../model/cobs/discussion'
import {
  currentRevision,
  findRevision,
  lastReviewedBy,
  latestRevision,
  type Patch,
  type Revision,
} from '../../model/cobs/patch'
import { Failure } from '../../model/failure'
import type { Repository } from '../../state/repository'
import { browse, chooseCommit, chooseFile, openCommit, showFileHistory } from './browse'
import { registerFileSystem } from './file-system'
import { replaceDiffsLeftBehind } from './left-behind'

export function diffFeature(app: App, patchTabs: PatchTabs): Feature {
  const pickChange = async (operand: Operand, side?: Side) => {
    const { repository, patch, revision } = await pickPatch(app, operand)
    const at = { repository, patch, part: { revision: revision.id, commit: operand.commit } }
    const changes = await patchTabs.changesAt(at)
    const files = changes.files.filter((file) => side === undefined || file[side])
    const file =
      files.findLast(({ path }) => path === operand.path) ??
      (await choose(
        'Which file?',
        files.map((value) => ({ value, label: value.path })),
      ))
    return { at, changes, file }
  }
  const compare = (repository: Repository, patch: Patch, from: Revision, to: Revision) =>
    busy('Comparing revisions', () =>
      patchTabs.openAll({ repository, patch, part: { revision: to.id, since: from.id } }),
    )
  const openSide = (side: Side) =>
    command('open the file', async (operand) => {
      const { changes, file } = await pickChange(operand, side)
      const { comparison } = changes
      await openVersion(
        comparison[side],
        file[side] ?? file,
        `${comparison.title}, ${side === 'old' ? 'original' : 'changed'}`,
      )
    })
  const pickRevision = async (operand: Operand) => {
    const { repository, patch } = await pickPatch(app, operand)
    return {
      repository,
      patch,
      revision:
        findRevision(patch, operand.revision) ?? (await chooseRevision(app, repository, patch, 'Which revision?')),
    }
  }

  return {
    parts: [registerFileSystem(app.runner), replaceDiffsLeftBehind(app, patchTabs)],
    commands: {
      openFileDiff: command('open the diff', async (operand) => {
        const { at, changes, file } = await pickChange(operand)
        await patchTabs.openFile(at, changes, file)
      }),
      openOriginalVersionOfPatchedFile: openSide('old'),
      openChangedVersionOfPatchedFile: openSide('new'),
      openAllChanges: command('open the changes', async (operand) => {
        const { repository, patch, revision } = await pickPatch(app, operand)
        await patchTabs.openAll({ repository, patch, part: { revision: revision.id } })
      }),
      openCommit: command('open the commit', async (operand) => {
        if (operand.commit !== undefined && operand.id === undefined)
          return openCommit(await pickRepository(app, operand), operand.commit)
        const { repository, patch, revision } = await pickPatch(app, operand)
        const commit = operand.commit ?? (await chooseCommit(await repository.diffs.commits(revision))).id
        return patchTabs.openAll({ repository, patch, part: { revision: revision.id, commit, since: operand.since } })
      }),
      compareCommitsWith: command('compare the commits', async (operand) => {
        const { repository, patch } = await pickPatch(
          app,
          patchTabs.orInFront(operand),
          ({ revisions }) => revisions.length > 1,
        )
        const current = currentRevision(patch)
        const others = patch.revisions.filter((revision) => revision !== current)
        if (others.length === 0) throw new Failure('invalid', 'The patch has only one revision.')
        app.baselines.set(current.id, (await chooseRevision(app, repository, patch, 'With which revision?', others)).id)
      }),
      compareRevisions: command('compare the revisions', async (operand) => {
        const { repository, patch } = await pickPatch(app, operand, ({ revisions }) => revisions.length > 1)
        if (patch.revisions.length < 2) throw new Failure('invalid', 'The patch has only one revision.')
        const one =
          findRevision(patch, operand.revision) ??
          (await chooseRevision(app, repository, patch, 'Compare which revision?'))
        const other = await chooseRevision(
          app,
          repository,
          patch,
          'With which?',
          patch.revisions.filter((revision) => revision !== one),
        )
        const [from, to] = patch.revisions.indexOf(one) < patch.revisions.indexOf(other) ? [one, other] : [other, one]
        await compare(repository, patch, from, to)
      }),
      changesSinceMyReview: command('show the changes since your review', async (operand) => {
        const { repository, patch } = await pickPatch(
          app,
          operand,
          (found, { profile }) => !!lastReviewedBy(found, profile.nid),
        )
        const reviewed = lastReviewedBy(patch, repository.profile.nid)
        if (!reviewed) throw new Failure('invalid', 'You have not reviewed this patch.')
        if (reviewed === latestRevision(patch)) inform('You have reviewed the latest revision.')
        else await compare(repository, patch, reviewed, latestRevision(patch))
      }),
      browseRevision: command('open the file', async (operand) => {
        const { repository, patch, revision } = await pickRevision(operand)
        await browse(repository, patch, revision)
      }),
      showFileHistory: command('show the file’s history', async (operand) => {
        const open = operand.id === undefined ? addressOf(vscode.window.activeTextEditor?.document.uri) : undefined
        if (open?.rid !== undefined && open.commit !== undefined)
          return showFileHistory(app.workspace.require(open.rid), open.commit, open.path)
        const { repository, revision } = await pickRevision(operand)
        return showFileHistory(
          repository,
          revision.head,
          operand.path ?? (await chooseFile(repository, revision.head)).path,
        )
      }),
    },
  }
}
