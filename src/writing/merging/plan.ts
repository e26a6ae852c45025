import type { Resolutions } from '../../compare/combine'
import type { Clearance } from '../../compare/gate'
import { prospectsOf } from '../../compare/landed'
import type { Replay } from '../../compare/replay'
import type { Layer } from '../../compare/stacking'
import type { Stacks } from '../../compare/stacks'
import { recentCommits } from '../../git/history'
import { readCommits, readSeries, type SeriesCommit } from '../../git/series'
import { findRevision, latestRevision, type Merge, type Patch, type Revision } from '../../model/cobs/patch'
import { Failure } from '../../model/failure'
import { isFixup } from '../../model/merging/fixups'
import { usualMethod, type Landing, type MergeMethod } from '../../model/merging/landing'
import { mergeMessage, personOf, squashMessage } from '../../model/merging/merge-message'
import type { Repository } from '../../state/repository'
import { hashOf } from '../../system/files'
import { listCommits, listLowers } from './listing'
import { agreeOutcome, outcomeOf, recordOutcome, type OwnMethod } from './outcome'
import { resolutionsOf } from './resolution'
import { readSeriesOf, type Presumed, type Series } from './series'
import { earlierMerge, readTarget, type Target } from './target'

/** A merge, worked out in the scratch repository. Nothing of it is signed or published yet. */
export interface Plan {
  landing: Landing
  /** Absent when it conflicts or is held back. */
  clearance: Clearance | undefined
  patch: Patch
  revision: Revision
  target: Target
  stacks: Stacks
  replayed: Replay | undefined
  /** The commit whose author a squash credits. */
  first: SeriesCommit | undefined
  earlier: (Merge & { tip: string }) | undefined
  /** The open patches that land with it, lowest first, and then itself. */
  layers: Layer[]
  answers: Resolutions
}

const historyLength = 30

async function preferredMethod(repository: Repository, { onto }: Target): Promise<MergeMethod> {
  const history = () => recentCommits(repository.storage, onto, historyLength)
  return (
    (await repository.mergeChoices.method()) ??
    usualMethod(await repository.diffs.remember(`recent ${onto}`, history), repository.patches.all.value)
  )
}

function landedAs({ trials, stacks, onto, parts }: Series): Promise<Landing['landed']> {
  return trials.remember('landed', [onto, parts], async () => {
    const [prospect] = await prospectsOf(trials, stacks, [parts])
    if (prospect?.type !== 'landed') return undefined
    const commits = await readCommits(trials.scratch, prospect.equals)
    return {
      commits: prospect.equals.map((id) => ({ id, subject: commits.get(id)?.subject ?? '' })),
      changedSince: prospect.changedSince,
    }
  })
}

/** Whether the person's answers kept the target's side throughout, which leaves nothing to push. */
async function isAnsweredAway(series: Series, answers: Resolutions): Promise<boolean> {
  if (answers.size === 0) return false
  for (const method of ['squash', 'rebase'] as const) {
    const { resolved, tree } = (await outcomeOf(series, method, answers)).result
    if (resolved && tree === (await series.trials.treeOf(series.onto))) return true
  }
  return false
}

/** The first method that works. For one that is held back, else the first that only needs its conflicts resolved. */
async function alternative(series: Series, methods: readonly OwnMethod[], answers: Resolutions, isHeldBack: boolean) {
  let resolvable: OwnMethod | undefined
  for (const method of methods) {
    const { clearance, result } = await outcomeOf(series, method, answers)
    if (clearance) return method
    if (result.conflict && isHeldBack) resolvable ??= method
  }
  return resolvable
}

/** Merges that come first. With no `tip`, the target has them already. */
export interface Ahead {
  tip: string | undefined
  merged: readonly Presumed[]
}

/** Asks storage afresh what merging a revision would do. A method that is not on offer gives way to one that is. */
export async function planMerge(
  repository: Repository,
  id: string,
  revisionId: string,
  asked?: MergeMethod,
  ahead?: Ahead,
): Promise<Plan> {
  const { storage } = repository
  const patch = repository.require({ kind: 'patch', id })
  const revision = findRevision(patch, revisionId)
  if (!revision) throw new Failure('moved', 'The revision has been withdrawn.')
  const top = { patch, revision }
  const stored = await readTarget(repository, repository.targetBranchOf(patch))
  const target: Target = ahead?.tip === undefined ? stored : { ...stored, onto: ahead.tip }
  const { onto, branch } = target
  const series = await readSeriesOf(repository, top, onto, ahead?.merged)
  const { trials, stacks, layers } = series
  const [earlier, behind, answers, landed] = await Promise.all([
    onto === stored.onto || (await storage.commitOf(onto)) ? earlierMerge(repository, patch, target) : undefined,
    trials.scratch.distance(revision.head, onto),
    resolutionsOf(repository, id),
    landedAs(series),
  ])
  const addsNothing = landed !== undefined || (await isAnsweredAway(series, answers))

  const own: OwnMethod[] = addsNothing ? [] : ['rebase', 'squash', 'merge']
  if (behind === 0 && !addsNothing) own.push('fast-forward')
  const methods: MergeMethod[] = [...(earlier ? ['agree' as const] : []), ...(addsNothing ? ['record' as const] : own)]
  const wishes = [asked, 'agree', await preferredMethod(repository, stored)]
  const method = wishes.map((wish) => methods.find((found) => found === wish)).find(Boolean) ?? own[0] ?? 'record'

  const { result, clearance, replayed } = await (method === 'agree'
    ? agreeOutcome(series, earlier?.tip ?? onto)
    : method === 'record'
      ? recordOutcome(series, !landed)
      : outcomeOf(series, method, answers))
  const others = own.filter((other) => other !== method)
  const taken = method === 'agree' && earlier ? await readSeries(storage, onto, earlier.tip) : undefined
  const commits = listCommits(series, top, method, { replayed, taken })
  const beneath = listLowers(series, top)
  const credited = layers.flatMap((layer) => layer.series).filter(({ parents }) => parents.length < 2)
  const [first] = credited
  const unshared = stored.stray ?? (stored.onto === stored.agreed ? undefined : stored.onto)
  const revisions = [latestRevision(patch).id, ...layers.map((layer) => layer.revision.id)]
  const landing: Landing = {
    ...{ ...result, branch, behind, method, methods, commits, beneath, landed },
    key: hashOf(patch.status, revisions, target, method, result.tree, method === 'agree' && earlier?.tip, commits),
    revision: revision.id,
    head: revision.head,
    instead: clearance ? undefined : await alternative(series, others, answers, !result.conflict),
    fixups: method === 'squash' ? [] : commits.filter((one) => !one.leftOut && isFixup(one)).map((one) => one.subject),
    untested: method !== 'record' && result.tree !== undefined && result.tree !== (await trials.treeOf(revision.head)),
    message:
      method === 'squash' ? squashMessage(patch, credited) : method === 'merge' ? mergeMessage(patch) : undefined,
    author: method === 'squash' && first ? personOf(first) : undefined,
    earlier: earlier && { author: earlier.author, tip: earlier.tip },
    unshared:
      unshared === undefined
        ? undefined
        : { count: await storage.distance(target.agreed, unshared), replaced: unshared === target.stray },
  }
  return { landing, clearance, patch, revision, target, stacks, replayed, first, earlier, layers, answers }
}
