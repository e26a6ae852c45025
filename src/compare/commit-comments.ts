import { findChange } from '../model/changes/change'
import { commitMessagePath, type Location, type Side } from '../model/cobs/discussion'
import type { Revision } from '../model/cobs/patch'
import { carry, fateIn, fateOf, mayBeAt, originOf, type Fate, type Spot } from './comment-tracking'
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

/** A location of `written` in the terms of another revision, if that has the same lines. Else it stays as it is. */
export async function restated(diffs: Diffs, written: Revision, location: Location, revision: Revision) {
  const fate = written.id === revision.id ? undefined : await fateOf(diffs, written, location, revision)
  if (!fate || fate.instead) return location
  const { commit, path, lines } = fate.spot
  return locationOf(diffs, { revision, side: location.side, commit, path }, lines)
}

/**
 * Where a side shows a comment, if it does. Where the side has other lines in place of the comment's, `instead` gives
 * those, and `from` names the commit that had the comment's if that is of the same series.
 */
export async function spotIn(
  diffs: Diffs,
  shown: DiffSide,
  revision: Revision,
  location: Location,
): Promise<(Spot & Pick<Fate, 'instead'> & { from?: string }) | undefined> {
  if (location.path === commitMessagePath || shown.path === commitMessagePath) {
    if (location.path !== shown.path) return undefined
    const fate = await fateOf(diffs, revision, location, shown.revision)
    return fate?.spot.commit === shown.commit ? { ...fate.spot, instead: fate.instead } : undefined
  }
  const removable = shown.side === 'old' && shown.within !== undefined && location.lines !== undefined
  if (location.side !== shown.side && !removable) return undefined
  const origin = await originOf(diffs, revision, location)
  if (!(await mayBeAt(diffs, origin, shown.commit, shown.path))) return undefined
  // A commit's left side also has lines that earlier commits added. Their threads are on the right while they last.
  if (location.side !== shown.side && (await carry(diffs, origin, shown.within ?? ''))) return undefined
  const { spot, instead } = await fateIn(diffs, origin, shown.commit)
  if (spot.path !== shown.path) return undefined
  if (!instead) return spot
  if (shown.within !== undefined) return undefined
  const isOfSeries = revision.id === shown.revision.id && ![revision.base, revision.head].includes(origin.commit)
  return { ...spot, instead, ...(isOfSeries && { from: origin.commit }) }
}
