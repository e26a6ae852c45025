import type { Part } from '../../compare/reference'
import { stackingOf, type Layer } from '../../compare/stacking'
import { Stacks, type Holder } from '../../compare/stacks'
import { Trials } from '../../compare/trial-merge'
import { readSeries, type SeriesCommit } from '../../git/series'
import type { Merge, Patch } from '../../model/cobs/patch'
import { Failure } from '../../model/failure'
import { shortId } from '../../model/ids'
import type { Repository } from '../../state/repository'

/** What there is to merge of a revision and of the patches beneath it, whatever base it claims. */
export interface Series {
  trials: Trials
  stacks: Stacks
  /** The target's head. */
  onto: string
  head: string
  /** The commits between the two. */
  commits: SeriesCommit[]
  /** Those that are to land, for each patch. They differ from `commits` where one beneath is merged or has moved on. */
  layers: (Layer & { series: SeriesCommit[] })[]
  parts: Part[]
}

export async function seriesOf(
  trials: Trials,
  stacks: Stacks,
  top: Holder,
  landsWith: (patch: Patch) => boolean,
): Promise<Series> {
  const { diffs, scratch } = trials
  const [onto, { head }] = [stacks.target, top.revision]
  const { layers, parts } = stackingOf(stacks, top, landsWith)
  const absent = parts.find((part) => !stacks.hasArrived(part.head))
  if (absent) throw new Failure('missing-commits', `Commit ${shortId(absent.head)} has not arrived on this device.`)
  const read = (upTo: string) => diffs.remember(`series ${onto} ${upTo}`, () => readSeries(scratch, onto, upTo))
  const all = (await Promise.all(parts.map((part) => read(part.head)))).flat()
  const byId = new Map(all.map((commit) => [commit.id, commit]))
  return {
    ...{ trials, stacks, onto, head, parts },
    commits: await read(head),
    layers: layers.map((layer) => ({ ...layer, series: layer.commits.flatMap((id) => byId.get(id) ?? []) })),
  }
}

/** A merge that `onto` holds, though Radicle does not call its patch merged yet. */
export type Presumed = Pick<Merge, 'revision' | 'commit'> & { patch: string }

function presuming(patch: Patch, author: string, merged: readonly Presumed[]): Patch {
  const { revision, commit } = merged.findLast((one) => one.patch === patch.id) ?? {}
  if (revision === undefined || commit === undefined) return patch
  return { ...patch, status: 'merged', mergedRevision: revision, merges: [{ author, at: 0, revision, commit }] }
}

/** With `merged`, `onto` may be a commit that only the scratch repository has. */
export async function readSeriesOf(
  repository: Repository,
  top: Holder,
  onto: string,
  merged: readonly Presumed[] = [],
): Promise<Series> {
  const { diffs, mergeFacts, profile } = repository
  const storage = await diffs.scratch()
  const patches = repository.patches.all.value.map((patch) => presuming(patch, profile.nid, merged))
  const branch = repository.targetBranchOf(top.patch)
  const [stacks, settings] = await Promise.all([
    Stacks.read({ storage, remember: (key, read) => diffs.remember(key, read) }, patches, onto),
    mergeFacts.settings(),
  ])
  const { head } = top.revision
  if (stacks.hasArrived(head) && (await storage.ask(['merge-base', onto, head])) === undefined)
    throw new Failure('invalid', `It shares no history with ${branch}.`)
  const trials = await Trials.open(diffs, settings)
  return seriesOf(trials, stacks, top, (lower) => repository.targetBranchOf(lower) === branch)
}
