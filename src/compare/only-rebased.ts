import { readSeries, type SeriesCommit } from '../git/series'
import type { Diffs } from './diffs'
import { replay, standsOn } from './replay'
import type { Span } from './scratch'
import type { Stacks } from './stacks'

const wording = ({ author, message }: SeriesCommit) => JSON.stringify([author.name, author.email, message.trimEnd()])

async function isSameSeries(diffs: Diffs, from: Span, to: Span): Promise<boolean> {
  const [before, after] = await Promise.all([
    readSeries(diffs.storage, from.base, from.head),
    readSeries(diffs.storage, to.base, to.head),
  ])
  if (
    !standsOn(after, to.base) ||
    !standsOn(before, from.base) ||
    before.map(wording).join() !== after.map(wording).join()
  )
    return false
  const { steps, conflict } = await replay(await diffs.scratch(), before, to.base, new Map())
  return !conflict && steps.map(({ tree }) => tree).join() === after.map(({ tree }) => tree).join()
}

/** Whether `to` is exactly what rebasing `from` gives by itself: the same messages, authors and, commit by commit, files. */
export async function isOnlyRebased(
  diffs: Diffs,
  stacks: Stacks,
  patch: string,
  from: Span,
  to: Span,
): Promise<boolean> {
  // A base is only a claim, and could hide a commit that is neither the target's nor another patch's.
  const hides =
    to.base !== from.base &&
    stacks.reach(to.base).size > 0 &&
    stacks.endingAt(to.base).every((holder) => holder.patch.id === patch)
  return (
    !hides &&
    diffs.remember(`rebased ${from.base} ${from.head} ${to.base} ${to.head}`, () => isSameSeries(diffs, from, to))
  )
}
