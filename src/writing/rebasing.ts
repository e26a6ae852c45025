import { randomUUID } from 'node:crypto'
import type { Resolutions } from '../compare/combine'
import { passGate } from '../compare/gate'
import { unfolded } from '../compare/replay'
import { partOf } from '../compare/stacking'
import { neighbourOf, type Holder } from '../compare/stacks'
import { isActive, latestRevision, revisionNumber, type Patch } from '../model/cobs/patch'
import { Failure } from '../model/failure'
import type { Rebasing } from '../model/merging/landing'
import type { Repository } from '../state/repository'
import { hashOf } from '../system/files'
import { commitReplay } from './committer'
import type { Merger } from './merging/land'
import { committing } from './merging/merge'
import { rebaseOutcome, requireClearance, type Outcome } from './merging/outcome'
import { resolutionsOf } from './merging/resolution'
import { readSeriesOf, type Series } from './merging/series'
import { performShown, type Planned } from './operations/perform'
import { followPatch, type Stayed } from './proposing/follow'
import { askPrePush } from './pushing'

export type RebasePlan = Omit<Outcome, 'result'> & { rebasing: Rebasing }

/** Fixups stay as they are, so that the new revision is only a rebase and the verdicts on the old one stand. */
export async function rebaseOf(
  { trials, stacks, onto: target, commits }: Series,
  { patch, revision }: Holder,
  answers: Resolutions,
): Promise<RebasePlan | undefined> {
  const beneath = stacks.beneath(patch, revision)
  const lower = beneath.find((holder) => isActive(holder.patch))
  const onto = lower ? latestRevision(lower.patch).head : target
  if (lower ? lower.revision.head === onto : await trials.scratch.isAncestor(onto, revision.head)) return undefined

  const cuts = beneath.filter((one) => one === lower || stacks.isMerged(one.patch)).map((one) => one.revision.head)
  const ids = new Set(stacks.between([...cuts, onto], revision.head))
  const own = commits.filter(({ id }) => ids.has(id))
  const parts = [partOf(stacks, revision.head, cuts)]
  const { result, clearance, replayed } = await rebaseOutcome({ trials, onto, parts, answers }, unfolded(own), false)
  if (clearance && replayed?.steps.length === 0) return undefined
  const key = hashOf(patch.status, revision.id, onto, [...ids], result.tree)
  const count = own.filter(({ parents }) => parents.length < 2).length
  return {
    clearance,
    replayed,
    rebasing: { ...result, key, commits: count, beneath: lower && neighbourOf(lower.patch) },
  }
}

/** What "Rebase Patch" would do for its author; undefined when the patch stands where it should. */
export async function planRebase(repository: Repository, id: string): Promise<RebasePlan | undefined> {
  const patch = repository.require({ kind: 'patch', id })
  if (!isActive(patch) || patch.author !== repository.profile.nid) return undefined
  const top = { patch, revision: latestRevision(patch) }
  const target = await repository.branchHead(repository.targetBranchOf(patch))
  return rebaseOf(await readSeriesOf(repository, top, target), top, await resolutionsOf(repository, id))
}

function pushOfRebase(patch: Patch, base: string, head: string): Planned {
  const { id, title } = patch
  const latest = latestRevision(patch).id
  const note = `Revision ${revisionNumber(patch, latest)}, rebased`
  const push = { type: 'push-revision', patch: id, base, head, note, latest: { [id]: latest } } as const
  return {
    id: randomUUID(),
    kind: 'rebase',
    owner: { kind: 'patch', id },
    title,
    steps: [push, { type: 'tidy', patch: id }],
  }
}

/** Adds the revision that was shown as `key`, with no checkout. Gives the patch's local branches that did not follow. */
export async function rebasePatch(merger: Merger, id: string, key: string): Promise<Stayed[]> {
  const { repository, copy, queue, signal } = merger
  await performShown(queue, repository, {
    key: `rebase ${id}`,
    signal,
    confirm: async () => {
      const plan = await planRebase(repository, id)
      if (plan?.rebasing.key === key) return plan
      throw new Failure(
        'moved',
        'The patch or its base has moved since it was shown, so nothing was pushed. Look at it again.',
      )
    },
    prepare: async ({ rebasing, replayed, ...plan }) => {
      const clearance = requireClearance(rebasing, plan.clearance)
      const scratch = await repository.diffs.scratch()
      const made = await committing(merger, scratch, (commit) =>
        commitReplay(commit, replayed?.steps ?? [], rebasing.onto),
      )
      const head = [...made.values()].at(-1) ?? rebasing.onto
      await passGate(scratch, head, clearance)
      await askPrePush(repository, copy, scratch, { commit: head, to: `refs/heads/patches/${id}` }, signal)
      return () => Promise.resolve(pushOfRebase(repository.require({ kind: 'patch', id }), rebasing.onto, head))
    },
  })
  return followPatch(merger, id)
}
