import { randomUUID } from 'node:crypto'
import { ownName, passGate } from '../compare/gate'
import { landedSpan, type Landed } from '../compare/landed-span'
import { replay, unfolded } from '../compare/replay'
import { Trials } from '../compare/trial-merge'
import { requireCommits } from '../git/changes'
import { currentRevision, isActive, type Patch } from '../model/cobs/patch'
import { Failure } from '../model/failure'
import { shortId } from '../model/ids'
import { squashMessage, tidyMessage } from '../model/merging/merge-message'
import type { Step } from '../model/operations/operation'
import { listOf, sameText } from '../model/text'
import { newPatchRef } from '../radicle/push'
import { patchesThatBrought } from '../state/origins'
import type { Repository } from '../state/repository'
import { hashOf } from '../system/files'
import type { NewCommit } from './committer'
import type { Merger } from './merging/land'
import { commitChecked, committing } from './merging/merge'
import { performShown } from './operations/perform'
import { askPrePush } from './pushing'

// A follow-up is a new patch that is made from a merged one: its revert, or its backport to another branch.

export interface FollowUpWish {
  type: 'revert' | 'backport'
  /** The merged patch. */
  patch: string
  /** The branch that the new patch is for. */
  branch: string
}

/** All that would be published. */
export interface FollowUp extends FollowUpWish {
  key: string
  title: string
  description: string
  onto: string
  tree: string
  commits: Omit<NewCommit, 'parents'>[]
  /** The person's open patch that is this one already. */
  opened: Patch | undefined
}

async function backportCommits(trials: Trials, patch: Patch, landed: Landed, onto: string, tree: string) {
  const picked = (message: string, id: string) => `${tidyMessage(message)}\n\n(cherry picked from commit ${id})\n`
  const { steps, ...result } = await replay(trials, unfolded(landed.commits), onto, new Map())
  if (!result.conflict && result.tree === tree)
    return steps.map(({ commit, ...step }) => ({
      tree: step.tree,
      message: picked(step.message, commit.id),
      author: commit.author,
    }))
  // One by one, its commits conflict or lose what a merge commit holds. As a whole, the change applies.
  const message = picked(squashMessage(patch, landed.commits), landed.head)
  return [{ tree, message, author: landed.commits[0]?.author }]
}

function conflictFailure({ type, branch }: FollowUpWish, landed: Landed, conflicts: readonly string[]): Failure {
  const [files, ids] = [listOf([...new Set(conflicts.map(ownName))]), landed.commits.map(({ id }) => shortId(id))]
  const [why, command] =
    type === 'revert'
      ? [`${branch} has changed the same code since, so the revert conflicts in ${files}`, 'git revert']
      : [`The patch conflicts with ${branch} in ${files}`, 'git cherry-pick']
  const which = ids.length === 1 ? 'Its commit is' : 'Its commits are'
  return new Failure(
    'invalid',
    `${why}. Nothing was published. To resolve that, use “${command}” on a branch of your own, and open a patch from it. ${which} ${listOf(ids, 10)}.`,
  )
}

/** Asks git and storage afresh. It throws if there is a conflict, or nothing to do. */
export async function planFollowUp(repository: Repository, wish: FollowUpWish): Promise<FollowUp> {
  const { storage, diffs, mergeFacts, profile } = repository
  const { type, branch } = wish
  const patch = repository.require({ kind: 'patch', id: wish.patch })
  if (patch.status !== 'merged') throw new Failure('invalid', `The patch is ${patch.status}, and has not been merged.`)
  const [from, patches, merged] = [
    repository.targetBranchOf(patch),
    repository.patches.all.value,
    currentRevision(patch),
  ]
  await requireCommits(storage, [merged.head, merged.base])
  const [target, onto] = await Promise.all([repository.branchHead(from), repository.branchHead(branch)])
  const originsOf = (commit: string) => patchesThatBrought(repository, commit)
  const landed = await landedSpan({ storage, patches, target, originsOf }, patch)

  const trials = await Trials.open(diffs, await mergeFacts.settings())
  const [before, after] = type === 'revert' ? [landed.head, landed.base] : [landed.base, landed.head]
  const ours = await trials.treeOf(onto)
  const { tree, conflicts } = await trials.merge(...(await trials.sidesOf(before, ours, await trials.treeOf(after))))
  if (conflicts.length > 0) throw conflictFailure(wish, landed, conflicts)
  if (tree === ours) {
    const reason = type === 'revert' ? 'no longer has any of its changes' : 'has all of its changes already'
    throw new Failure('invalid', `${branch} ${reason}, so there is nothing to ${type}.`)
  }

  const title = type === 'revert' ? `Revert "${patch.title}"` : `Backport "${patch.title}" to ${branch}`
  const description = `This ${type}s patch ${patch.id}, which was merged into ${from}.`
  const commits =
    type === 'revert'
      ? [{ tree, message: `${title}\n\n${description}\n` }]
      : await backportCommits(trials, patch, landed, onto, tree)
  const opened = patches.find(
    (other) =>
      isActive(other) &&
      other.author === profile.nid &&
      sameText(other.revisions[0].body, description) &&
      repository.targetBranchOf(other) === branch,
  )
  return { ...wish, key: hashOf(wish, title, onto, commits), title, description, onto, tree, commits, opened }
}

/** Opens the patch that was shown, with no checkout, and gives its id. */
export async function openFollowUp(merger: Merger, shown: FollowUp): Promise<string | undefined> {
  const { repository, copy, queue, signal } = merger
  const { type, patch, branch } = shown
  const targetBranch = branch === repository.requireProject().defaultBranch ? undefined : branch
  const done = await performShown(queue, repository, {
    key: `${type} ${patch} ${branch}`,
    signal,
    confirm: async () => {
      const plan = await planFollowUp(repository, { type, patch, branch })
      if (plan.opened) throw new Failure('invalid', `You have opened it already, as patch ${shortId(plan.opened.id)}.`)
      if (plan.key === shown.key) return plan
      throw new Failure('moved', `The patch or ${branch} has changed since it was shown, so nothing was published.`)
    },
    prepare: async ({ title, description, onto, tree, commits }) => {
      const scratch = await repository.diffs.scratch()
      let head = onto
      // As in git, the commit-msg hook is asked about a new message, and not about a cherry-picked one.
      if (type === 'revert')
        for (const one of commits) head = await commitChecked(merger, scratch, { ...one, parents: [head] })
      else
        await committing(merger, scratch, async (commit) => {
          for (const one of commits) head = await commit({ ...one, parents: [head] })
        })
      await passGate(scratch, head, { tree, shown: tree, conflicts: [], answered: [] })
      await askPrePush(repository, copy, scratch, { commit: head, to: newPatchRef(targetBranch) }, signal)
      const [made, content] = [{ step: 0 }, { title, text: description }]
      const steps: Step[] = [
        { type: 'open-patch', base: onto, head, title, asDraft: false, targetBranch },
        { type: 'announce' },
        { type: 'text', cob: { kind: 'patch', id: made }, post: made, content, token: randomUUID() },
      ]
      return () =>
        Promise.resolve({ id: randomUUID(), kind: 'patch', owner: { kind: 'patch', id: patch }, title, steps })
    },
  })
  return done?.steps[0]?.made
}
