import type { ChangedFile } from '../model/changes/change'
import type { Location } from '../model/cobs/discussion'
import { currentRevision, patchThreads, threadCounts, type Patch, type Revision } from '../model/cobs/patch'
import { fateIn, fateOf, linesAt, originOf, trackComment, writtenOn, type Fate } from './comment-tracking'
import type { Diffs } from './diffs'
import type { Span } from './scratch'

/** What a revision has where a comment is. A comment on removed lines is about what stands in their place. */
async function codeIn(diffs: Diffs, written: Revision, location: Location, span: Span): Promise<string> {
  const fate: Fate | undefined =
    location.side === 'old'
      ? await fateIn(diffs, await originOf(diffs, written, location), span.head)
      : await fateOf(diffs, written, location, span)
  if (!fate) return 'dropped'
  const { spot, instead } = fate
  return JSON.stringify(
    spot.lines
      ? (instead ?? (await linesAt(diffs, spot)) ?? [])
      : ((await diffs.version(spot.commit, spot.path))?.blob ?? []),
  )
}

/**
 * The ids of the threads whose lines differ between the patch's current revision and `next`. `diffs` must read the
 * commits of both. A thread whose code cannot be read is not among them.
 */
export async function threadsChangedBy(diffs: Diffs, patch: Patch, next: Span): Promise<Set<string>> {
  const changed = new Set<string>()
  for (const { root, revision } of patchThreads(patch)) {
    const { location } = root
    if (!location) continue
    const differs = async () => {
      const written = await writtenOn(diffs, patch, revision, location)
      const now = await codeIn(diffs, written, location, currentRevision(patch))
      return now !== (await codeIn(diffs, written, location, next))
    }
    if (await differs().catch(() => false)) changed.add(root.id)
  }
  return changed
}

/** Counts a patch's threads on a file of its current revision, following each to the name that its file has now. */
export async function followedThreadCounts(
  diffs: Diffs,
  patch: Patch,
): Promise<(file: ChangedFile) => { all: number; unresolved: number }> {
  const paths = new Map<string, string | undefined>()
  for (const { root, revision } of patchThreads(patch)) {
    const { location } = root
    if (!location || location.commit === currentRevision(patch).head) continue
    const tracked = await trackComment(diffs, patch, revision, location).catch(() => undefined)
    paths.set(root.id, tracked?.nearest.spot.path)
  }
  return threadCounts(patch, (id) => paths.get(id))
}
