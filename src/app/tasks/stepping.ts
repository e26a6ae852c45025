import { pairCommits } from '../../compare/paired-commits'
import { currentRevision } from '../../model/cobs/patch'
import type { App } from '../app'
import { requireRevision } from '../diffs/changes'
import { changesAt, diffInFront, requirePatch, type DiffRef } from '../diffs/diff-ref'
import { baselineOf } from '../lists/commit-rows'
import { myTurnInOrder } from '../lists/patch-list'
import { openPart } from './changes'

export type Step = 1 | -1

/** From nowhere, a step forward gives the first and a step back the last. */
function stepIn<T>(items: readonly T[], at: number, step: Step): T | undefined {
  return at < 0 ? items.at(step > 0 ? 0 : -1) : items[at + step]
}

async function adjacentCommit(app: App, from: DiffRef, step: Step) {
  const { repository, patch } = requirePatch(app, from)
  const commits = await repository.diffs.commits(requireRevision(patch, from.part.revision))
  const index = commits.findIndex(({ id }) => id === from.part.commit)
  return stepIn(commits, index, step)
}

/** Past a commit's last file come those of the next commit. */
export async function stepFile(app: App, from: DiffRef, step: Step): Promise<void> {
  const { comparison, files } = await changesAt(app, from)
  const index = files.findLastIndex(({ path }) => path === from.path)
  const file = stepIn(files, index, step)
  if (file) return app.ui.showDiff(comparison, file)
  const commit = from.part.commit === undefined ? undefined : await adjacentCommit(app, from, step)
  if (commit) return stepFile(app, { ...from, part: { ...from.part, commit: commit.id }, path: undefined }, step)
  app.ui.mention(`This is the ${step > 0 ? 'last' : 'first'} file.`)
}

/** A commit opens as its row opens it. */
export async function stepCommit(app: App, from: DiffRef, step: Step): Promise<void> {
  const { repository, patch } = requirePatch(app, from)
  const [commit, revision] = [await adjacentCommit(app, from, step), requireRevision(patch, from.part.revision)]
  if (!commit) {
    app.ui.mention(`This is the ${step > 0 ? 'last' : 'first'} commit.`)
    return
  }
  const baseline = revision === currentRevision(patch) ? baselineOf(app, repository, patch) : undefined
  const pairs = baseline ? await pairCommits(repository.diffs, baseline, revision).catch(() => []) : []
  const changed = pairs.some((pair) => pair.commit.id === commit.id && pair.state === 'changed')
  const since = changed ? baseline?.id : undefined
  await openPart(app, { ...from, part: { revision: revision.id, commit: commit.id, since } })
}

export async function markViewedAndOpenNext(app: App, from: DiffRef): Promise<void> {
  const { repository, patch } = requirePatch(app, from)
  const { part, path } = from
  // A tick is about all that the current revision does to a file, of which one commit shows only a part.
  if (part.commit !== undefined || part.revision !== currentRevision(patch).id) return stepFile(app, from, 1)
  const { comparison, files } = await changesAt(app, from)
  const index = files.findIndex((file) => file.path === path)
  if (index >= 0 && path !== undefined) await app.viewed.set(repository.diffs, patch, path, true)
  const viewed = app.viewed.progress(repository.diffs, patch)?.paths
  const next = [...files.slice(index + 1), ...files.slice(0, Math.max(index, 0))].find(
    (file) => !viewed?.has(file.path),
  )
  if (next) return app.ui.showDiff(comparison, next)
  app.ui.inform('You have viewed every file.', {
    'Submit Review…': () => app.ui.execute('submitReview', { ...repository.refOf(patch), revision: part.revision }),
  })
}

/** In the order of the list, wrapping around. */
export async function openNextInMyTurn(app: App): Promise<void> {
  const current = diffInFront(app)?.id
  const queue = await myTurnInOrder(app)
  const next = queue[queue.findIndex(({ id }) => id === current) + 1] ?? queue[0]
  if (next && next.id !== current) await app.ui.execute('previewPatch', next)
  else app.ui.inform(`No ${next ? 'other ' : ''}patch is waiting for you.`)
}
