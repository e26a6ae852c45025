import { bringCommits, fetchLocally, isMidOperation, linkToPatch, listBranches, type Branch } from '../../git/branches'
import { changeFiles } from '../../git/switching'
import { latestRevision } from '../../model/cobs/patch'
import { messageOf } from '../../model/failure'
import { listOf } from '../../model/text'
import type { Repository } from '../../state/repository'
import type { WorkingCopy } from '../../state/working-copy'
import { holdsOnlyPatch, switchTo } from '../checkout'

/** A local branch that did not follow its patch to a new revision. */
export interface Stayed {
  branch: string
  reason: string
}

export interface Follower {
  repository: Repository
  copy: WorkingCopy
  /** Whether an editor holds unsaved changes to the working copy's files. */
  hasUnsavedEdits?: (() => boolean) | undefined
}

/** Gives why the branch stays, or nothing once it has moved. */
async function moveBranch({ copy, hasUnsavedEdits }: Follower, { name, heldBy }: Branch, commit: string) {
  const { git } = copy
  if (heldBy !== undefined) return `It is checked out in ${heldBy}.`
  if (copy.head.value?.branch !== name) {
    // Unlike `update-ref`, a fetch refuses a branch that is being rebased or bisected, in any worktree.
    await fetchLocally(git, '.', [`+${commit}:refs/heads/${name}`])
    return undefined
  }
  if (await isMidOperation(git)) return 'git is in the middle of a merge, a rebase or the like.'
  if (hasUnsavedEdits?.()) return 'It is checked out, and some files have unsaved edits.'
  const args = [...switchTo, '--no-track', '--force-create', name, commit]
  const result = await changeFiles(git, args, { branch: name, commit })
  return result.type === 'done' ? undefined : `Your edits to ${listOf(result.files)} are in the way.`
}

/**
 * Moves the patch's local branches to its latest revision, if they hold nothing else. `restacked` is the local commit
 * that the revision was made from. It never fails.
 */
export function followPatch(follower: Follower, id: string, restacked?: string): Promise<Stayed[]> {
  const { repository, copy } = follower
  const follow = async () => {
    const patch = repository.require({ kind: 'patch', id })
    const { head } = latestRevision(patch)
    const branches = (await listBranches(copy.git)).filter((branch) => branch.patch === id)
    const stayed: Stayed[] = []
    if (branches.length > 0) await bringCommits(copy.git, repository.storage, [head])
    for (const branch of branches) {
      await linkToPatch(copy.git, branch.name, copy.remoteName, id, head)
      if (await copy.git.isAncestor(head, branch.tip)) continue
      const tip = branch.tip === restacked ? head : branch.tip
      const reason = (await holdsOnlyPatch(repository, patch, { ...branch, tip }))
        ? await moveBranch(follower, branch, head).catch(messageOf)
        : 'It has commits that are not in the patch.'
      if (reason !== undefined) stayed.push({ branch: branch.name, reason })
    }
    return stayed
  }
  return copy.exclusively(follow).catch((error: unknown) => [{ branch: 'of the patch', reason: messageOf(error) }])
}

export function describeStayed(stayed: readonly Stayed[]): string[] {
  return stayed.map(({ branch, reason }) => `Your branch ${branch} was left as it is. ${reason}`)
}
