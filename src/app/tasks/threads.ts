import { trackComment, type Spot } from '../../compare/comment-tracking'
import { messageChange } from '../../model/changes/change'
import { findPost } from '../../model/cobs/cob'
import { commitMessagePath, hasReacted, type LineRange } from '../../model/cobs/discussion'
import type { Intent } from '../../model/cobs/intent'
import { findRevision, isUnresolved, patchThreads, type Revision } from '../../model/cobs/patch'
import { isInline } from '../../model/drafts/draft'
import { Failure } from '../../model/failure'
import { shortId } from '../../model/ids'
import { nearestLines } from '../../model/review/line-following'
import type { Repository } from '../../state/repository'
import { applyIntent } from '../../writing/intents'
import type { App } from '../app'
import { committedLines } from '../diffs/committed-lines'
import { changesAt, requirePatch, type PatchIds } from '../diffs/diff-ref'
import { partHolding, revisionSource } from '../diffs/sources'
import { workingFile } from '../diffs/working-file'
import { isAllBlocked } from '../review/thread-view'
import type { Step } from './stepping'

export interface PostIds extends PatchIds {
  post: string
}

/** Where a commit's lines are in a working copy's file, with its unsaved edits. */
async function linesInWorkingFile(
  { ui }: App,
  repository: Repository,
  root: string,
  { commit, path, lines }: Spot,
): Promise<LineRange | undefined> {
  const file = lines && (await workingFile(root, path))
  if (!lines || file === undefined) return lines
  try {
    return nearestLines((await committedLines(ui, repository, commit, path)) ?? [], await ui.readLines(file))(lines)
  } catch {
    // It is not text.
    return undefined
  }
}

/** Opens lines of a revision: in its diff, in that of the commit that has them, or else in their file alone. */
export async function openInRevision(app: App, ids: PatchIds, revision: Revision, spot: Spot): Promise<void> {
  const { repository, patch } = requirePatch(app, ids)
  const version = await repository.diffs.version(spot.commit, spot.path)
  const part = partHolding(revision, spot)
  // A narrow diff is drawn inline, which hides the threads of its old side. That side opens alone.
  const changes = spot.commit === revision.base ? undefined : await changesAt(app, { ...ids, part })
  const file =
    spot.path === commitMessagePath
      ? messageChange(spot.commit)
      : changes?.files.findLast(({ path }) => path === spot.path)
  if (changes && file && (file.new ?? !spot.lines)) {
    const { working } = changes.comparison
    const lines = working === undefined ? spot.lines : await linesInWorkingFile(app, repository, working, spot)
    return app.ui.showDiff(changes.comparison, file, file.lfs ? undefined : lines)
  }
  if (!version) throw new Failure('invalid', `This revision has no file ${spot.path}.`)
  const which = spot.commit === revision.base ? 'original' : shortId(spot.commit)
  await app.ui.showVersion(revisionSource(repository, patch, revision, spot.commit), version, which, spot.lines)
}

/** `post` is a thread's first comment, or the box of a draft. */
export async function openThread(app: App, ids: PostIds): Promise<void> {
  const { repository, patch } = requirePatch(app, ids)
  const thread = patchThreads(patch).find(({ root }) => root.id === ids.post)
  const draft = app.drafts
    .of(repository.refOf(patch))
    .filter(isInline)
    .find(({ place }) => place.box === ids.post)
  const written = thread?.revision ?? findRevision(patch, draft?.place.revision)
  const location = thread?.root.location ?? draft?.place.location
  if (!written || !location) throw new Failure('invalid', 'This thread has been deleted.')
  const { revision, spot } = await trackComment(repository.diffs, patch, written, location)
  await openInRevision(app, ids, revision, spot)
}

/** Opens the unresolved thread after or before `from`, by file and line, wrapping around. Gives its id. */
export async function stepToUnresolved(
  app: App,
  ids: PatchIds,
  from: string | undefined,
  step: Step,
): Promise<string | undefined> {
  const { repository, patch } = requirePatch(app, ids)
  const all = []
  for (const thread of patchThreads(patch)) {
    const { root, revision } = thread
    const tracked =
      root.location && (await trackComment(repository.diffs, patch, revision, root.location).catch(() => undefined))
    if (tracked)
      all.push({ ...tracked.nearest, id: root.id, waits: isUnresolved(thread) && !isAllBlocked(repository, thread) })
  }
  all.sort(
    ({ spot: a }, { spot: b }) =>
      step * (a.path.localeCompare(b.path) || (a.lines?.first ?? 0) - (b.lines?.first ?? 0)),
  )
  const start = all.findIndex(({ id }) => id === from) + 1
  const next = [...all.slice(start), ...all.slice(0, start)].find(({ waits }) => waits)
  if (next) await openInRevision(app, ids, next.revision, next.spot)
  return next?.id
}

function change(app: App, ids: PatchIds, intent: Intent): Promise<void> {
  const { repository, patch } = requirePatch(app, ids)
  return applyIntent(app.queue, repository, repository.refOf(patch), intent)
}

export function resolveThread(app: App, ids: PostIds, resolved: boolean): Promise<void> {
  return change(app, ids, { type: 'resolve', post: ids.post, resolved })
}

export async function toggleReaction(app: App, ids: PostIds, emoji: string): Promise<void> {
  const { repository, patch } = requirePatch(app, ids)
  const found = findPost(patch, ids.post)
  const active = !found || !hasReacted(found.post, emoji, repository.profile.nid)
  await change(app, ids, { type: 'react', post: ids.post, emoji, active })
}

export async function deleteComment(app: App, ids: PostIds): Promise<void> {
  if (
    await app.ui.confirm(
      'Delete this comment?',
      'People who have already fetched it can still find it in the patch’s history.',
      'Delete',
    )
  )
    await change(app, ids, { type: 'delete', post: ids.post })
}
