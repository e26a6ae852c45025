import { bringCommits, fetchLocally, isMidOperation, listBranches } from '../../git/branches'
import { changeFiles } from '../../git/switching'
import { messageOf } from '../../model/failure'
import type { Repository } from '../../state/repository'
import type { WorkingCopy } from '../../state/working-copy'

/** What became of the working copy's own branch after a merge. */
export type Followed = { type: 'current' | 'absent' } | { type: 'stayed'; reason: string }

async function whyItStays(copy: WorkingCopy, branch: string, head: string, hasUnsavedEdits?: () => boolean) {
  const { git } = copy
  if (copy.head.value?.branch !== branch) {
    // Unlike `update-ref`, a fetch refuses a branch that is being rebased or bisected, in any worktree.
    await fetchLocally(git, '.', [`${head}:refs/heads/${branch}`])
    return undefined
  }
  if (await isMidOperation(git)) return 'A merge, rebase or other git operation is under way on it.'
  const edits = await git.text(['status', '--porcelain', '--untracked-files=no', '--ignore-submodules=all'])
  if (edits !== '' || hasUnsavedEdits?.()) return 'It is checked out, and has uncommitted changes.'
  const plain = git.with({ [`branch.${branch}.mergeOptions`]: '', 'submodule.recurse': 'false' })
  const flags = ['--ff-only', '--no-overwrite-ignore', '--no-autostash', '--no-verify-signatures']
  return (await changeFiles(plain, ['merge', ...flags, head], { branch, commit: head })).type !== 'done'
    ? 'Untracked files are in the way.'
    : undefined
}

/** Moves the local branch to the agreed head, where that is a fast-forward that touches no work. It never fails. */
export function followTarget(
  repository: Repository,
  copy: WorkingCopy,
  branch: string,
  hasUnsavedEdits?: () => boolean,
): Promise<Followed> {
  const follow = async (): Promise<Followed> => {
    const { git } = copy
    const head = await repository.branchHead(branch)
    await bringCommits(git, repository.storage, [head])
    await git.text(['update-ref', `refs/remotes/${copy.remoteName}/${branch}`, head])
    const local = (await listBranches(git)).find(({ name }) => name === branch)
    if (!local) return { type: 'absent' }
    if (await git.isAncestor(head, local.tip)) return { type: 'current' }
    if (!(await git.isAncestor(local.tip, head)))
      return { type: 'stayed', reason: 'It has commits that are not pushed.' }
    const reason =
      local.heldBy === undefined
        ? await whyItStays(copy, branch, head, hasUnsavedEdits)
        : `It is checked out in ${local.heldBy}.`
    return reason === undefined ? { type: 'current' } : { type: 'stayed', reason }
  }
  return copy.exclusively(follow).catch((error: unknown) => ({ type: 'stayed', reason: messageOf(error) }))
}
