import * as vscode from 'vscode'
import type { App, Feature } from '../../editor/app'
import { choose } from '../../editor/ask'
import { command } from '../../editor/commands'
import { busy, inform } from '../../editor/notify'
import { chooseRevision, pickPatch, pickRepository } from '../../app/pick'
import type { Target } from '../../app/commands/operand'
import type { Side } from '../../model/cobs/discussion'
import { Failure } from '../../model/failure'
import {
  currentRevision,
  findRevision,
  lastReviewedBy,
  latestRevision,
  type Patch,
  type Revision,
} from '../../model/cobs/patch'
import type { Repository } from '../../state/repository'
import { browse, chooseCommit, chooseFile, openCommit, showFileHistory } from './browse'
import { registerFileSystem } from './file-system'
import { replaceDiffsLeftBehind } from './left-behind'
import { openVersion } from '../../editor/diffs/open'
import type { Reader } from '../../editor/diffs/patch-tabs'
import { addressOf } from '../../editor/diffs/uris'

export function diffFeature(app: App, reader: Reader): Feature {
  const pickChange = async (target: Target, side?: Side) => {
    const { repository, patch, revision } = await pickPatch(app, target)
    const at = { repository, patch, part: { revision: revision.id, commit: target.commit } }
    const changes = await reader.changesAt(at)
    const files = changes.files.filter((file) => side === undefined || file[side])
    const file =
      files.findLast(({ path }) => path === target.path) ??
      (await choose(
        'Which file?',
        files.map((value) => ({ value, label: value.path })),
      ))
    return { at, changes, file }
  }
  const compare = (repository: Repository, patch: Patch, from: Revision, to: Revision) =>
    busy('Comparing revisions', () => reader.openAll({ repository, patch, part: { revision: to.id, since: from.id } }))
  const openSide = (side: Side) =>
    command('open the file', async (target) => {
      const { changes, file } = await pickChange(target, side)
      const { comparison } = changes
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
    parts: [registerFileSystem(app.runner), replaceDiffsLeftBehind(app, reader)],
    commands: {
      openFileDiff: command('open the diff', async (target) => {
        const { at, changes, file } = await pickChange(target)
        await reader.openFile(at, changes, file)
      }),
      openOriginalVersionOfPatchedFile: openSide('old'),
      openChangedVersionOfPatchedFile: openSide('new'),
      openAllChanges: command('open the changes', async (target) => {
        const { repository, patch, revision } = await pickPatch(app, target)
        await reader.openAll({ repository, patch, part: { revision: revision.id } })
      }),
      openCommit: command('open the commit', async (target) => {
        if (target.commit !== undefined && target.id === undefined)
          return openCommit(await pickRepository(app, target), target.commit)
        const { repository, patch, revision } = await pickPatch(app, target)
        const commit = target.commit ?? (await chooseCommit(await repository.diffs.commits(revision))).id
        return reader.openAll({ repository, patch, part: { revision: revision.id, commit, since: target.since } })
      }),
      compareCommitsWith: command('compare the commits', async (target) => {
        const { repository, patch } = await pickPatch(
          app,
          reader.orInFront(target),
          ({ revisions }) => revisions.length > 1,
        )
        const current = currentRevision(patch)
        const others = patch.revisions.filter((revision) => revision !== current)
        if (others.length === 0) throw new Failure('invalid', 'The patch has only one revision.')
        app.baselines.set(current.id, (await chooseRevision(repository, patch, 'With which revision?', others)).id)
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
        await compare(repository, patch, from, to)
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
        else await compare(repository, patch, reviewed, latestRevision(patch))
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
