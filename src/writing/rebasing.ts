import { randomUUID } from 'node:crypto'
import { replay, type Replay } from '../compare/replay'
import { neighbourOf } from '../compare/stacks'
import { withAttributesOf } from '../compare/trial-merge'
import { isActive, latestRevision, revisionNumber, type Patch } from '../model/cobs/patch'
import { Failure } from '../model/failure'
import type { Rebasing } from '../model/merging/landing'
import { listOf } from '../model/text'
import type { Repository } from '../state/repository'
import { hashOf } from '../system/files'
import { commitReplay } from './committer'
import type { Merger } from './merging/land'
import { committing } from './merging/merge'
import { resolutionsOf } from './merging/resolution'
import { seriesOf } from './merging/series'
import { performShown, type Planned } from './operations/perform'
import { askPrePush } from './pushing'

/** What "Rebase Patch" would do for its author; undefined when the patch stands where it should. */
export async function planRebase(
  repository: Repository,
  id: string,
): Promise<{ rebasing: Rebasing; replayed: Replay } | undefined> {
  const { diffs, storage } = repository
  const patch = repository.require({ kind: 'patch', id })
  if (!isActive(patch) || patch.author !== repository.profile.nid) return undefined
  const revision = latestRevision(patch)
  const target = await repository.branchHead(repository.targetBranchOf(patch))
  const { stacks, fresh } = await seriesOf(repository, patch, revision, target)
  const lower = stacks.beneath(patch, revision).find((holder) => isActive(holder.patch))
  const onto = lower ? latestRevision(lower.patch).head : target
  const theirs = lower ? stacks.reach(lower.revision.head) : new Set()
  const own = fresh.filter((commit) => !theirs.has(commit.id))
  if (lower ? lower.revision.head === onto : await storage.isAncestor(onto, revision.head)) return undefined

  const resolutions = await resolutionsOf(repository, id)
  const ids = own.map((commit) => commit.id)
  const replayed = await diffs.remember(`rebase ${hashOf(onto, ids, [...resolutions])}`, async () =>
    replay(await withAttributesOf(await diffs.scratch(), onto), own, onto, resolutions),
  )
  const { conflict, steps, tree } = replayed
  if (!conflict && steps.length === 0) return undefined
  const key = hashOf(patch.status, revision.id, onto, ids, tree)
  return {
    replayed,
    rebasing: {
      key,
      onto,
      conflict,
      tree,
      resolved: replayed.resolved,
      commits: own.length,
      beneath: lower && neighbourOf(lower.patch),
    },
  }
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

/** Adds the revision that was shown as `key`, with no checkout. */
export async function rebasePatch(merger: Merger, id: string, key: string): Promise<void> {
  const { repository, copy, queue, signal } = merger
  await performShown(queue, repository, {
    key: `rebase ${id}`,
    signal,
    confirm: async () => {
      const plan = await planRebase(repository, id)
      if (plan?.rebasing.key === key) return plan
      throw new Failure('moved', 'The patch or its base has moved since it was shown, so nothing was pushed.')
    },
    prepare: async ({ rebasing, replayed }) => {
      if (rebasing.conflict) throw new Failure('invalid', `It conflicts in ${listOf(rebasing.conflict.files)}.`)
      const scratch = await repository.diffs.scratch()
      const made = await committing(merger, scratch, (commit) => commitReplay(commit, replayed, rebasing.onto))
      const head = [...made.values()].at(-1) ?? rebasing.onto
      await askPrePush(repository, copy, scratch, { commit: head, to: `refs/heads/patches/${id}` }, signal)
      return () => Promise.resolve(pushOfRebase(repository.require({ kind: 'patch', id }), rebasing.onto, head))
    },
  })
}
