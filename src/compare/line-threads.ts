import type { Blamed } from '../git/blame'
import type { LineRange } from '../model/cobs/discussion'
import { patchThreads, type Patch, type PatchThread } from '../model/cobs/patch'
import { nearestLines } from '../model/review/line-following'
import { carry, originOf, type Spot } from './comment-tracking'
import type { Diffs } from './diffs'
import type { Origin } from './origin'

const holds = ({ first, last }: LineRange, line: number) => first <= line && line <= last
const spotOf = ({ commit, path, line }: Blamed): Spot => ({ commit, path, lines: { first: line, last: line } })

async function wasOn(diffs: Diffs, { revision, root }: PatchThread, blamed: Blamed): Promise<boolean> {
  const written = root.location?.lines && (await originOf(diffs, revision, root.location))
  if (!written?.lines) return false
  const same = await carry(diffs, spotOf(blamed), written.commit)
  if (same?.lines) return same.path === written.path && holds(written.lines, same.lines.first)
  // The line was rewritten after the comment, which is often what the comment asked for.
  const moved = await carry(diffs, { ...written, lines: undefined }, blamed.commit)
  if (moved?.path !== blamed.path) return false
  const [before, after] = await Promise.all(
    [written, blamed].map(async ({ commit, path }) => {
      const version = await diffs.version(commit, path)
      return version ? diffs.lines(version) : []
    }),
  )
  return holds(nearestLines(before ?? [], after ?? [])(written.lines), blamed.line)
}

/** The threads of any revision that were on a line, or on the text that it replaced. Oldest first. */
export async function threadsOnLine(diffs: Diffs, patch: Patch, blamed: Blamed): Promise<PatchThread[]> {
  const found: PatchThread[] = []
  // A thread whose commits have not arrived must not hide the others.
  for (const thread of patchThreads(patch))
    if (await wasOn(diffs, thread, blamed).catch(() => false)) found.push(thread)
  return found.sort((a, b) => a.root.at - b.root.at)
}

/** Of the patches of a stack that were squashed into one commit, the lowest that has the line. */
export async function originOfLine(diffs: Diffs, origins: readonly Origin[], blamed: Blamed) {
  const [first] = origins
  const squashed = origins.filter(({ as, patch }) => as !== 'itself' && patch.status === first?.patch.status)
  if (first?.as !== 'squash' || squashed.length < 2) return first
  let lowest: Origin | undefined
  for (const origin of squashed) {
    const { head } = origin.revision
    if (!(await carry(diffs, spotOf(blamed), head))) continue
    if (!lowest || (await diffs.storage.isAncestor(head, lowest.revision.head))) lowest = origin
  }
  return lowest ?? first
}
