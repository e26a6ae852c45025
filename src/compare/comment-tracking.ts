import { parentOf } from '../git/history'
import { findChange, type FileVersion } from '../model/changes/change'
import type { LineRange, Location } from '../model/cobs/discussion'
import { currentRevision, type Patch, type Revision } from '../model/cobs/patch'
import { lineFollower } from '../model/review/line-following'
import type { Diffs } from './diffs'

/** Lines of a file, as one commit has it. */
export interface Spot {
  commit: string
  path: string
  lines?: LineRange | undefined
}

/** Where a comment was made. Its location names the revision's head even when it is about the old side. */
export async function originOf(
  diffs: Diffs,
  revision: Revision,
  { commit, path, side, lines }: Location,
): Promise<Spot> {
  if (side === 'new') return { commit, path: await diffs.actualPath(commit, path), lines }
  const within = commit === revision.head ? undefined : (await diffs.commits(revision)).find(({ id }) => id === commit)
  const span = within ? { base: parentOf(within), head: commit } : revision
  const change = findChange(await diffs.files(span), await diffs.actualPath(span.head, path), 'old')
  return { commit: span.base, path: change?.old?.path ?? (await diffs.actualPath(span.base, path)), lines }
}

/** The file's later version. Whole trees are compared only when its name is gone, to find what it was renamed to. */
async function laterVersion(diffs: Diffs, spot: Spot, commit: string): Promise<FileVersion | undefined> {
  const same = await diffs.version(commit, spot.path)
  const renamed = same ? undefined : (await diffs.renames({ base: spot.commit, head: commit })).get(spot.path)
  return same ?? renamed
}

/** The same text in another commit, through moves and renames; undefined when it was changed or deleted. */
export async function carry(diffs: Diffs, spot: Spot, commit: string): Promise<Spot | undefined> {
  if (spot.commit === commit) return spot
  const [before, after] = await Promise.all([diffs.version(spot.commit, spot.path), laterVersion(diffs, spot, commit)])
  if (!before || !after) return undefined
  if (!spot.lines || before.blob === after.blob) return { ...spot, commit, path: after.path }
  const follow = await diffs.remember(`follow ${before.blob} ${after.blob}`, async () =>
    lineFollower(await diffs.lines(before), await diffs.lines(after)),
  )
  const lines = follow(spot.lines)
  return lines && { commit, path: after.path, lines }
}

export async function linesAt(diffs: Diffs, { commit, path, lines }: Spot): Promise<string[] | undefined> {
  const version = lines && (await diffs.version(commit, path))
  if (!version) return undefined
  const all = await diffs.lines(version)
  return lines.last <= all.length ? all.slice(lines.first - 1, lines.last) : undefined
}

/** Where a comment was made, and where its lines are now. */
export interface TrackedComment {
  /** Where it opens: in the patch's current revision, or in its own when it is outdated or written on a later one. */
  revision: Revision
  spot: Spot
  origin: Spot
  outdated: boolean
}

export async function trackComment(
  diffs: Diffs,
  patch: Patch,
  revision: Revision,
  location: Location,
): Promise<TrackedComment> {
  const origin = await originOf(diffs, revision, location)
  const current = currentRevision(patch)
  if (patch.revisions.indexOf(revision) > patch.revisions.indexOf(current))
    return { revision, spot: origin, origin, outdated: false }
  const spot = await carry(diffs, origin, location.side === 'old' ? current.base : current.head)
  return spot
    ? { revision: current, spot, origin, outdated: false }
    : { revision, spot: origin, origin, outdated: true }
}
