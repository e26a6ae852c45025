import { findChange } from '../model/changes/change'
import type { Location, Side } from '../model/cobs/discussion'
import type { Revision } from '../model/cobs/patch'
import { nearestLines } from '../model/review/line-following'
import { carry, originOf, type Spot } from './comment-tracking'
import type { Diffs } from './diffs'

/** One side of a diff of a revision. `within` is set in the diff of one of its commits, and names that. */
export interface DiffSide {
  revision: Revision
  side: Side
  commit: string
  path: string
  within?: string | undefined
}

/** The same lines in the commit of the revision that brought them. */
async function whereAdded(diffs: Diffs, revision: Revision, spot: Spot): Promise<Spot> {
  const commits = await diffs.commits(revision)
  const parent = commits.find(({ id }) => id === spot.commit)?.parents[0]
  const earlier = commits.some(({ id }) => id === parent) && (await carry(diffs, spot, parent ?? ''))
  return earlier ? whereAdded(diffs, revision, earlier) : spot
}

/**
 * The location to store for lines of a side. Other clients read one against the revision's base and head, so it is
 * told in their terms wherever they have the lines. Lines that come and go within the series stay on a commit of it.
 */
export async function locationOf(diffs: Diffs, shown: DiffSide, lines: Location['lines']): Promise<Location> {
  const { revision, side, commit, path } = shown
  const spot = { commit, path, lines }
  const inBase = side === 'old' && (await carry(diffs, spot, revision.base))
  if (inBase) {
    const change = findChange(await diffs.files(revision), inBase.path, 'old')
    return { commit: revision.head, path: change?.path ?? inBase.path, side, lines: inBase.lines }
  }
  const inHead = await carry(diffs, spot, revision.head)
  return { side: 'new', ...(inHead ?? (side === 'old' ? await whereAdded(diffs, revision, spot) : spot)) }
}

/** Where a side shows a comment, if it does. `from` names the commit whose lines it was on, when the side has others. */
export async function spotIn(
  diffs: Diffs,
  shown: DiffSide,
  revision: Revision,
  location: Location,
): Promise<(Spot & { from?: string }) | undefined> {
  const removable = shown.side === 'old' && shown.within !== undefined
  if (location.side !== shown.side && !removable) return undefined
  const origin = await originOf(diffs, revision, location)
  const spot = await carry(diffs, origin, shown.commit)
  // A commit's left side also has lines that earlier commits added. Their threads are on the right while they last.
  if (location.side !== shown.side && (await carry(diffs, origin, shown.within ?? ''))) return undefined
  if (spot) return spot.path === shown.path ? spot : undefined

  const isOfSeries = revision.id === shown.revision.id && ![revision.base, revision.head].includes(origin.commit)
  if (!isOfSeries || shown.within !== undefined || !origin.lines) return undefined
  const file = await carry(diffs, { ...origin, lines: undefined }, shown.commit)
  if (file?.path !== shown.path) return undefined
  const [before, after] = await Promise.all([origin, file].map(({ commit, path }) => diffs.version(commit, path)))
  if (!before || !after) return undefined
  const lines = nearestLines(await diffs.lines(before), await diffs.lines(after))(origin.lines)
  return { ...file, lines, from: origin.commit }
}
