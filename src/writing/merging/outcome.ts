import { carriedWork } from '../../compare/carried-work'
import type { Combined, Resolutions } from '../../compare/combine'
import { heldBackFailure, unchanged, unreviewedFiles, type Clearance } from '../../compare/gate'
import { lookalikesOf } from '../../compare/lookalikes'
import { referenceOf, whole, type Part, type Reference } from '../../compare/reference'
import { replay, unfolded, type Replay } from '../../compare/replay'
import type { Trials } from '../../compare/trial-merge'
import { differingPaths } from '../../git/changes'
import type { SeriesCommit } from '../../git/series'
import { Failure } from '../../model/failure'
import { foldFixups, type Folding } from '../../model/merging/fixups'
import type { Conflict, Result } from '../../model/merging/landing'
import { listOf } from '../../model/text'
import type { Series } from './series'

/** What one way of merging gives. Only one with a clearance can be pushed. */
export interface Outcome {
  result: Result
  clearance?: Clearance | undefined
  replayed?: Replay | undefined
}

/** What was reviewed, where it is to go, and the person's answers to conflicts. */
export interface Ground {
  trials: Trials
  onto: string
  parts: readonly Part[]
  answers: Resolutions
}

const referenceOn = ({ trials, onto, parts, answers }: Ground) => referenceOf(trials, onto, parts, answers)

function conflicting({ onto }: Ground, conflict: Conflict): Outcome {
  return { result: { onto, conflict, resolved: false, answered: [] } }
}

function heldBack({ onto }: Ground, files: string[], apart?: Result['apart'], superseded = false): Outcome {
  return { result: { onto, heldBack: { files, superseded }, resolved: false, answered: [], apart } }
}

/** Holds a result against the reference. With `asks`, a conflict of the reference is the person's to resolve first. */
async function judge(ground: Ground, { tree, answered }: Combined, asks: boolean): Promise<Outcome> {
  const { trials, onto } = ground
  const reference = await referenceOn(ground)
  const clearance = { tree: reference.tree, conflicts: reference.conflicts, answered, shown: tree }
  const files = await unreviewedFiles(trials.scratch, tree, clearance)
  if (asks && reference.conflict && reference.conflicts.some((path) => files.includes(path)))
    return conflicting(ground, reference.conflict)
  if (files.length > 0) return heldBack(ground, files, { from: reference.tree, to: tree })
  const plain = await referenceOn({ ...ground, answers: new Map() })
  return {
    clearance,
    result: {
      ...{ onto, tree },
      resolved: answered.length + reference.answered.length > 0,
      answered: await unreviewedFiles(trials.scratch, tree, plain),
      apart: plain.tree === tree ? undefined : { from: plain.tree, to: tree },
    },
  }
}

/** A replay that conflicts only at commits which the target has already gives the reference without them. */
async function withoutPicked(ground: Ground, series: readonly Folding<SeriesCommit>[], reference: Reference) {
  const { trials, onto } = ground
  const lookalikes = await lookalikesOf(trials.scratch, onto, [series.map(({ commit }) => commit.id)])
  const rest = series.flatMap((one) => (lookalikes.get(one.commit.id)?.commits.length ? unfolded(one.fixups) : one))
  if (series.every((one) => rest.includes(one))) return undefined
  const replayed = await replay(trials, rest, onto, new Map())
  return !replayed.conflict && replayed.tree === reference.tree ? replayed : undefined
}

/** A rebase drops the work inside merge commits, and an answer to a conflict in the same file must not hide that. */
async function answeredApartFromMerges({ trials }: Ground, series: readonly SeriesCommit[], replayed: Replay) {
  let { answered } = replayed
  for (const commit of series) {
    const carried = answered.length > 0 ? await carriedWork(trials, commit) : []
    if (carried.length === 0) continue
    const gone = await differingPaths(trials.scratch, commit.tree, replayed.tree, '--diff-filter=D')
    // A file that has moved since could be any of them.
    answered = gone.some((path) => carried.includes(path)) ? [] : answered.filter((path) => !carried.includes(path))
  }
  return answered
}

export function rebaseOutcome(
  ground: Ground,
  series: readonly Folding<SeriesCommit>[],
  asks: boolean,
): Promise<Outcome> {
  const { trials, onto, parts, answers } = ground
  const ids = series.map(({ commit, fixups }) => [commit, ...fixups].map(({ id }) => id))
  return trials.remember('rebase', [onto, parts, [...answers], ids, asks], async () => {
    const reference = await referenceOn(ground)
    let replayed = await replay(trials, series, onto, answers)
    if (replayed.conflict && !reference.conflict)
      replayed = (await withoutPicked(ground, series, reference)) ?? replayed
    if (replayed.conflict) return { ...conflicting(ground, replayed.conflict), replayed }
    const commits = series.map(({ commit }) => commit)
    const answered = await answeredApartFromMerges(ground, commits, replayed)
    return { ...(await judge(ground, { tree: replayed.tree, answered }, asks)), replayed }
  })
}

/** Merge Commit and Fast-Forward publish the revision's head with all its history, so they can leave nothing out. */
async function headOutcome(series: Series, ground: Ground): Promise<Outcome> {
  const { trials, onto, head, parts, layers } = series
  const isPlain = parts.length === 1 && parts[0]?.cuts.length === 0
  const merged = await referenceOf(trials, onto, [whole(head)], isPlain ? ground.answers : new Map())
  if (isPlain) return merged.conflict ? conflicting(ground, merged.conflict) : judge(ground, merged, true)
  const hasMoved = layers.some(({ builtOn }) => builtOn)
  if (merged.conflict) return heldBack(ground, merged.conflicts, undefined, hasMoved)
  const outcome = await judge(ground, merged, false)
  return hasMoved ? heldBack(ground, outcome.result.heldBack?.files ?? [], outcome.result.apart, true) : outcome
}

export type OwnMethod = 'rebase' | 'squash' | 'merge' | 'fast-forward'

export async function outcomeOf(series: Series, method: OwnMethod, answers: Resolutions): Promise<Outcome> {
  const ground = { ...series, answers }
  if (method === 'merge' || method === 'fast-forward') return headOutcome(series, ground)
  if (method === 'squash') {
    const reference = await referenceOn(ground)
    return reference.conflict ? conflicting(ground, reference.conflict) : judge(ground, reference, true)
  }
  const withoutMerges = (commits: SeriesCommit[]) => commits.filter(({ parents }) => parents.length < 2)
  const foldings = series.layers.flatMap((layer) => [
    ...foldFixups(withoutMerges(layer.series)),
    ...unfolded(layer.series.filter(({ parents }) => parents.length > 1)),
  ])
  return rebaseOutcome(ground, foldings, true)
}

/** For a merge that adds nothing, and is only recorded. */
export async function recordOutcome({ trials, onto }: Series, resolved = false): Promise<Outcome> {
  const tree = await trials.treeOf(onto)
  return { clearance: unchanged(tree), result: { onto, tree, resolved, answered: [] } }
}

/** For taking another delegate's merge. Where what was reviewed conflicts, their commit holds their answers. */
export async function agreeOutcome(series: Series, tip: string): Promise<Outcome> {
  if (tip === series.onto) return recordOutcome(series)
  const ground = { ...series, answers: new Map<string, string>() }
  const { conflicts } = await referenceOn(ground)
  const { result, clearance } = await judge(
    ground,
    { tree: await series.trials.treeOf(tip), answered: conflicts },
    false,
  )
  return { result: { ...result, resolved: false }, clearance }
}

/** Says why a result that was shown cannot be pushed, if it cannot. */
export function requireClearance({ conflict, heldBack: held }: Result, clearance: Clearance | undefined): Clearance {
  if (clearance) return clearance
  if (conflict) throw new Failure('invalid', `It conflicts in ${listOf(conflict.files)}.`)
  if (!held?.superseded) throw heldBackFailure(held?.files ?? [])
  throw new Failure('invalid', 'That would land a superseded revision of a patch beneath, so nothing was pushed.')
}
