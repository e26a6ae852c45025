import type { Side } from '../../model/cobs/discussion'
import { currentRevision, lastReviewedBy, latestRevision, revisionNumber } from '../../model/cobs/patch'
import { Failure } from '../../model/failure'
import type { App } from '../app'
import { changesAt, requirePatch, type DiffRef, type PatchIds } from '../diffs/diff-ref'
import type { FileDiff } from '../diffs/documents'

/** Asks which file, if `diff` names none that has this side. */
async function fileDiff(app: App, diff: DiffRef, side?: Side): Promise<FileDiff> {
  const { comparison, files: all } = await changesAt(app, diff)
  const files = all.filter((file) => side === undefined || file[side])
  const choices = files.map((value) => ({ value, label: value.path }))
  const file = files.findLast(({ path }) => path === diff.path) ?? (await app.ui.choose('Which file?', choices))
  return { comparison, file }
}

export async function openFileDiff(app: App, diff: DiffRef): Promise<void> {
  const { comparison, file } = await fileDiff(app, diff)
  await app.ui.showDiff(comparison, file)
}

export async function openSide(app: App, diff: DiffRef, side: Side): Promise<void> {
  const { comparison, file } = await fileDiff(app, diff, side)
  const which = `${comparison.title}, ${side === 'old' ? 'original' : 'changed'}`
  await app.ui.showVersion(comparison[side], file[side] ?? file, which)
}

/** Opens every file of a part in one tab. */
export async function openPart(app: App, diff: DiffRef): Promise<void> {
  const { comparison, files, about, caveat } = await changesAt(app, diff)
  if (caveat !== undefined) app.ui.warn(caveat)
  await app.ui.showDiffs(comparison, files, about)
}

/** The earlier of the two goes on the left. */
export function compareRevisions(app: App, ids: PatchIds, one: string, other: string): Promise<void> {
  const { patch } = requirePatch(app, ids)
  const [since, revision] = revisionNumber(patch, one) < revisionNumber(patch, other) ? [one, other] : [other, one]
  return app.ui.busy('Comparing revisions', () => openPart(app, { ...ids, part: { revision, since } }))
}

export async function openChangesSinceReview(app: App, ids: PatchIds): Promise<void> {
  const { repository, patch } = requirePatch(app, ids)
  const [reviewed, latest] = [lastReviewedBy(patch, repository.profile.nid), latestRevision(patch)]
  if (!reviewed)
    throw new Failure('invalid', 'You have not reviewed this patch yet. Use “Open All Changes” to read it.')
  const part = { revision: latest.id, since: reviewed.id }
  if (reviewed === latest) app.ui.inform('You have reviewed the latest revision.')
  else await app.ui.busy('Comparing revisions', () => openPart(app, { ...ids, part }))
}

/** The list then tells the current revision's commits against those of `baseline`. */
export function compareCommitsWith(app: App, ids: PatchIds, baseline: string): void {
  app.baselines.set(currentRevision(requirePatch(app, ids).patch).id, baseline)
}
