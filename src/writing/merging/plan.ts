import { combine, replay, standsOn, type Replay, type Resolutions } from '../../compare/replay'
import { neighbourOf, type Holder } from '../../compare/stacks'
import { sidesOf, withAttributesOf } from '../../compare/trial-merge'
import { recentCommits } from '../../git/history'
import { readSeries, type SeriesCommit } from '../../git/series'
import { findRevision, isActive, latestRevision, type Merge, type Patch, type Revision } from '../../model/cobs/patch'
import { Failure } from '../../model/failure'
import { usualMethod, type Landing, type LandingCommit, type MergeMethod } from '../../model/merging/landing'
import { mergeMessage, personOf, squashMessage } from '../../model/merging/merge-message'
import type { Repository } from '../../state/repository'
import { hashOf } from '../../system/files'
import { resolutionsOf } from './resolution'
import { seriesOf, type Series } from './series'
import { earlierMerge, readTarget, type Target } from './target'

/** A merge, worked out in the scratch repository. Nothing of it is signed or published yet. */
export interface Plan {
  landing: Landing
  patch: Patch
  revision: Revision
  target: Target
  replayed: Replay | undefined
  /** The commit whose author a squash credits. */
  first: SeriesCommit | undefined
  earlier: (Merge & { tip: string }) | undefined
  /** The open patches that land with it, lowest first. */
  along: Holder[]
}

const historyLength = 30

async function preferredMethod(repository: Repository, { onto }: Target): Promise<MergeMethod> {
  const history = () => recentCommits(repository.storage, onto, historyLength)
  return (
    (await repository.mergeChoices.method()) ??
    usualMethod(await repository.diffs.remember(`recent ${onto}`, history), repository.patches.all.value)
  )
}

/** The ways of putting the revision's changes on the target, each worked out when it is first asked for. */
function trialsOf({ diffs }: Repository, series: Series, { head }: Revision, onto: string, resolutions: Resolutions) {
  const { cut, fresh } = series
  const trial = async () => withAttributesOf(await diffs.scratch(), onto)
  const key = (what: string) => `${what} ${hashOf(onto, head, cut, [...resolutions])}`
  const merged = () => diffs.remember(key('merge'), async () => combine(await trial(), onto, head, resolutions))
  return {
    merged,
    replayed: () => diffs.remember(key('replay'), async () => replay(await trial(), fresh, onto, resolutions)),
    squashed: () =>
      cut === undefined
        ? merged()
        : diffs.remember(key('squash'), async () => {
            const scratch = await trial()
            return combine(scratch, ...(await sidesOf(scratch, { base: cut, head }, onto)), resolutions)
          }),
  }
}

function listed(commit: SeriesCommit, series: Series, leftOut?: LandingCommit['leftOut']): LandingCommit {
  const owner = series.owners.get(commit.id)?.patch
  return {
    id: commit.id,
    subject: commit.subject,
    author: commit.author.name,
    patch: owner && neighbourOf(owner),
    leftOut,
  }
}

/** Asks storage afresh what merging a revision would do. A method that cannot be used gives way to one that can. */
export async function planMerge(
  repository: Repository,
  id: string,
  revisionId: string,
  asked?: MergeMethod,
): Promise<Plan> {
  const { storage } = repository
  const patch = repository.require({ kind: 'patch', id })
  const revision = findRevision(patch, revisionId)
  if (!revision) throw new Failure('moved', 'The revision has been withdrawn.')
  const target = await readTarget(repository, repository.targetBranchOf(patch))
  const { onto, branch } = target
  const [series, earlier, behind, resolutions, ontoTree] = await Promise.all([
    seriesOf(repository, patch, revision, onto),
    earlierMerge(repository, patch, target),
    storage.distance(revision.head, onto),
    resolutionsOf(repository, id),
    storage.treeOf(onto),
  ])
  const trials = trialsOf(repository, series, revision, onto, resolutions)
  const squashed = await trials.squashed()
  const addsNothing = !squashed.conflict && squashed.tree === ontoTree
  const hasLanded =
    addsNothing &&
    (series.fresh.length === 0 || (await trials.replayed().then((all) => !all.conflict && all.steps.length === 0)))

  const own: MergeMethod[] = hasLanded ? ['record'] : ['rebase', 'squash', 'merge']
  const methods: MergeMethod[] = [...(earlier ? ['agree' as const] : []), ...own]
  if (behind === 0 && !hasLanded) methods.push('fast-forward')
  const wishes = [asked, 'agree', await preferredMethod(repository, target)]
  const method = wishes.map((wish) => methods.find((found) => found === wish)).find(Boolean) ?? own[0] ?? 'rebase'

  const replayed = method === 'rebase' ? await trials.replayed() : undefined
  const taken = method === 'agree' ? earlier?.tip : method === 'fast-forward' ? revision.head : undefined
  const result =
    taken !== undefined
      ? { tree: await storage.treeOf(taken), resolved: false, conflict: undefined }
      : (replayed ?? (method === 'merge' ? await trials.merged() : squashed))
  const tree = result.conflict ? undefined : result.tree

  const fresh = new Set(series.fresh)
  const leftOut = (commit: SeriesCommit) => {
    if (method === 'merge' || taken !== undefined) return undefined
    if (hasLanded || !fresh.has(commit) || replayed?.applied.has(commit.id)) return 'applied'
    return replayed && commit.parents.length > 1 ? 'merge' : undefined
  }
  const shown = method === 'agree' && earlier ? await readSeries(storage, onto, earlier.tip) : series.commits
  const commits = shown.map((commit) => listed(commit, series, leftOut(commit)))
  const credited = series.fresh.filter(({ parents }) => parents.length < 2)
  const [first] = credited
  const unshared = target.stray ?? (onto === target.agreed ? undefined : onto)
  const staysHead = taken === revision.head || (method === 'rebase' && standsOn(series.commits, onto))
  const facts = [patch.status, latestRevision(patch).id, revision.id, target, method, tree, taken, commits]
  const landing: Landing = {
    ...{ branch, onto, behind, method, methods, commits, tree },
    key: hashOf(...facts),
    revision: revision.id,
    head: revision.head,
    conflict: result.conflict,
    resolved: !result.conflict && result.resolved,
    rewrites: !staysHead && method !== 'record',
    message:
      method === 'squash' ? squashMessage(patch, credited) : method === 'merge' ? mergeMessage(patch) : undefined,
    author: method === 'squash' && first ? personOf(first) : undefined,
    earlier: earlier && {
      author: earlier.author,
      tip: earlier.tip,
      differs: earlier.tip !== onto && (!!squashed.conflict || squashed.tree !== (await storage.treeOf(earlier.tip))),
    },
    unshared:
      unshared === undefined
        ? undefined
        : { count: await storage.distance(target.agreed, unshared), replaced: unshared === target.stray },
  }
  const along = series.stacks
    .beneath(patch, revision)
    .filter((lower) => isActive(lower.patch) && repository.targetBranchOf(lower.patch) === branch)
  return { landing, patch, revision, target, replayed, first, earlier, along: along.reverse() }
}
