import { parentOf } from '../git/history'
import { findChange, type FileVersion } from '../model/changes/change'
import { commitMessagePath, type LineRange, type Location } from '../model/cobs/discussion'
import { currentRevision, type Patch, type Revision } from '../model/cobs/patch'
import { keptLines, lineFollower, linesInPlaceOf, nearestLines } from '../model/review/line-following'
import type { Diffs } from './diffs'
import { pairCommits } from './paired-commits'
import type { Span } from './scratch'

/** Lines of a file, as one commit has it. */
export interface Spot {
  commit: string
  path: string
  lines?: LineRange | undefined
}

/** The revision whose code a comment is on. A review also carries the comments that were held on other revisions. */
export async function writtenOn(
  diffs: Diffs,
  patch: Patch,
  holder: Revision,
  { commit, side }: Location,
): Promise<Revision> {
  const candidates = [holder, ...patch.revisions.toReversed()]
  // The old side is named by a head, which a later revision may have as one of its commits.
  const byHead = side === 'old' && candidates.find(({ head }) => head === commit)
  if (byHead) return byHead
  for (const revision of candidates) {
    if (revision.head === commit) return revision
    const commits = await diffs.commits(revision).catch(() => [])
    if (commits.some(({ id }) => id === commit)) return revision
  }
  return holder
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

/** Whether a file has lost most of its lines, as when it moved and left a stub. */
function isGutted(diffs: Diffs, before: FileVersion, after: FileVersion): Promise<boolean> {
  const compare = async () => {
    const lines = await diffs.lines(before)
    const kept = keptLines(lines, await diffs.lines(after)).reduce((sum, { first, last }) => sum + last - first + 1, 0)
    return kept * 2 <= lines.length
  }
  // A file that is too large to read is taken to be where its name is.
  return diffs.remember(`gutted ${before.blob} ${after.blob}`, compare).catch(() => false)
}

/** A spot's file, and its later versions with the likeliest first. Whole trees are compared only if it may have moved. */
async function versionsOf(diffs: Diffs, spot: Spot, commit: string) {
  const [before, same] = await Promise.all([spot.commit, commit].map((at) => diffs.version(at, spot.path)))
  if (!before) return undefined
  const stays = same && (same.blob === before.blob || !(await isGutted(diffs, before, same)))
  const moved = stays ? [] : (await diffs.moves({ base: spot.commit, head: commit })).get(spot.path)
  return { before, later: [...(moved ?? []), ...(same ? [same] : [])] }
}

/** Whether another commit has a spot's file at `path`, which is cheaper to ask than where its lines are. */
export async function mayBeAt(diffs: Diffs, spot: Spot, commit: string, path: string): Promise<boolean> {
  return (
    spot.path === path || ((await versionsOf(diffs, spot, commit))?.later.some((one) => one.path === path) ?? false)
  )
}

async function followInto(diffs: Diffs, spot: Spot, commit: string): Promise<Spot | undefined> {
  const { before, later = [] } = (await versionsOf(diffs, spot, commit)) ?? {}
  if (!before) return undefined
  for (const after of later) {
    if (!spot.lines || before.blob === after.blob) return { ...spot, commit, path: after.path }
    const follow = await diffs.remember(`follow ${before.blob} ${after.blob}`, async () =>
      lineFollower(await diffs.lines(before), await diffs.lines(after)),
    )
    const lines = follow(spot.lines)
    if (lines) return { commit, path: after.path, lines }
  }
  return undefined
}

/** The same text in another commit, through moves and renames; undefined when it was changed or deleted. */
export async function carry(diffs: Diffs, spot: Spot, commit: string): Promise<Spot | undefined> {
  if (spot.commit === commit) return spot
  // Each commit has a message, but not the same one.
  return spot.path === commitMessagePath ? undefined : followInto(diffs, spot, commit)
}

export async function linesAt(diffs: Diffs, { commit, path, lines }: Spot): Promise<string[] | undefined> {
  const version = lines && (await diffs.version(commit, path))
  if (!version) return undefined
  const all = await diffs.lines(version)
  return lines.last <= all.length ? all.slice(lines.first - 1, lines.last) : undefined
}

/** What became of a spot in another commit. */
export interface Fate {
  /** The same lines, or those nearest to where they were. It has none if the file is gone. */
  spot: Spot
  /** Set when the lines changed, to those that stand in their place. */
  instead?: string[] | undefined
}

/** For a message, `commit` must be the one that took its commit's place. */
export async function fateIn(diffs: Diffs, spot: Spot, commit: string): Promise<Fate> {
  const same = spot.commit === commit ? spot : await followInto(diffs, spot, commit)
  if (same) return { spot: same }
  const versions = await versionsOf(diffs, spot, commit)
  const [after] = versions?.later ?? []
  // A comment on the deletion of a file names a file that its commit lacks.
  if (!versions && !spot.lines) return { spot: { commit, path: spot.path } }
  if (!versions || !after || !spot.lines) return { spot: { commit, path: spot.path }, instead: [] }
  const [then, now] = [await diffs.lines(versions.before), await diffs.lines(after)]
  return {
    spot: { commit, path: after.path, lines: nearestLines(then, now)(spot.lines) },
    instead: linesInPlaceOf(then, now, spot.lines),
  }
}

/** What became of a comment's lines in another revision. Undefined when it is on the message of a dropped commit. */
export async function fateOf(diffs: Diffs, written: Revision, location: Location, to: Span): Promise<Fate | undefined> {
  const origin = await originOf(diffs, written, location)
  if (origin.path !== commitMessagePath) return fateIn(diffs, origin, location.side === 'old' ? to.base : to.head)
  if (to.head === written.head) return { spot: origin }
  const pair = (await pairCommits(diffs, written, to)).find(({ earlier }) => earlier?.id === origin.commit)
  return pair && fateIn(diffs, origin, pair.commit.id)
}

/** Where a comment was made, and where its lines are now. */
export interface TrackedComment {
  /** Where it opens: in the patch's current revision, or in its own when it is outdated or written on a later one. */
  revision: Revision
  spot: Spot
  origin: Spot
  outdated: boolean
  /** Where it is among the patch's latest files, outdated or not. Only if they lack its file is that its own place. */
  nearest: { revision: Revision; spot: Spot }
}

export async function trackComment(
  diffs: Diffs,
  patch: Patch,
  holder: Revision,
  location: Location,
): Promise<TrackedComment> {
  const revision = await writtenOn(diffs, patch, holder, location)
  const origin = await originOf(diffs, revision, location)
  const [own, current] = [{ revision, spot: origin }, currentRevision(patch)]
  if (patch.revisions.indexOf(revision) > patch.revisions.indexOf(current))
    return { ...own, origin, outdated: false, nearest: own }
  const fate = await fateOf(diffs, revision, location, current)
  const there = fate && { revision: current, spot: fate.spot }
  if (there && !fate.instead) return { ...there, origin, outdated: false, nearest: there }
  const hasFile =
    there &&
    (there.spot.lines !== undefined || (await diffs.files(current)).some(({ path }) => path === there.spot.path))
  return { ...own, origin, outdated: true, nearest: hasFile ? there : own }
}
