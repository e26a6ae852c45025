import { readSeries, type SeriesCommit } from '../git/series'
import { replay, standsOn, unfolded } from './replay'
import type { Span } from './scratch'
import type { Stacks } from './stacks'
import type { Trials } from './trial-merge'

const wording = ({ author, message }: SeriesCommit) => JSON.stringify([author.name, author.email, message.trimEnd()])

/** Whether `to` is exactly what rebasing `from` gives by itself: the same messages, authors and, commit by commit, files. */
export async function isSameSeries(trials: Trials, from: Span, to: Span): Promise<boolean> {
  const [before, after] = await Promise.all([
    readSeries(trials.scratch, from.base, from.head),
    readSeries(trials.scratch, to.base, to.head),
  ])
  if (
    !standsOn(after, to.base) ||
    !standsOn(before, from.base) ||
    before.map(wording).join() !== after.map(wording).join()
  )
    return false
  const { steps, conflict } = await replay(trials, unfolded(before), to.base, new Map())
  return !conflict && steps.map(({ tree }) => tree).join() === after.map(({ tree }) => tree).join()
}

/** A base is only a claim, and a new one could hide a commit that is neither the target's nor another patch's. */
export function hidesCommits(stacks: Stacks, patch: string, from: Span, to: Span): boolean {
  return (
    to.base !== from.base &&
    stacks.lacks(to.base) &&
    stacks.endingAt(to.base).every((holder) => holder.patch.id === patch)
  )
}
