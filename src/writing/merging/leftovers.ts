import { existsSync } from 'node:fs'
import { isMidOperation, listBranches, type Branch } from '../../git/branches'
import { Git } from '../../git/git'
import type { Patch } from '../../model/cobs/patch'
import { Failure } from '../../model/failure'
import { shortId } from '../../model/ids'
import type { Repository } from '../../state/repository'
import type { WorkingCopy } from '../../state/working-copy'
import { isPublished, switchToBranch } from '../checkout'

/** Removing a worktree takes its ignored files too, so those count there. */
async function isClean(git: Git, ...more: string[]): Promise<boolean> {
  const status = await git.attempt([
    'status',
    '--porcelain',
    '--untracked-files=normal',
    '--ignore-submodules=none',
    ...more,
  ])
  return status.code === 0 && status.stdout.length === 0 && !(await isMidOperation(git))
}

/** The local branches of a merged patch, with their worktrees, that hold nothing but the patch. */
export async function leftoversOf(repository: Repository, copy: WorkingCopy, patch: Patch): Promise<Branch[]> {
  if (patch.status !== 'merged') return []
  const { git } = copy
  const targets = [repository.targetBranchOf(patch), repository.requireProject().defaultBranch]
  const found: Branch[] = []
  for (const branch of await listBranches(git)) {
    const isThePatchs =
      branch.patch === patch.id || (branch.patch === undefined && branch.name === `patch/${shortId(patch.id)}`)
    if (!isThePatchs || targets.includes(branch.name) || !(await isPublished(repository, patch, branch.tip))) continue
    if (branch.name === copy.head.value?.branch && !(await isClean(git))) continue
    if (branch.heldBy !== undefined && existsSync(branch.heldBy)) {
      const worktree = Git.inWorkingCopy(git.runner, branch.heldBy)
      const isLinked = (await worktree.attempt(['rev-parse', '--git-path', 'commondir'])).stdout.includes('worktrees')
      if (!isLinked || !(await isClean(worktree, '--ignored'))) continue
    }
    found.push(branch)
  }
  return found
}

/** Deletes one of them, if it still holds nothing else. From a branch that is checked out here, it goes to the target. */
export function deleteLeftover(repository: Repository, copy: WorkingCopy, patch: Patch, name: string): Promise<void> {
  return copy.exclusively(async () => {
    const branch = (await leftoversOf(repository, copy, patch)).find((found) => found.name === name)
    if (!branch)
      throw new Failure(
        'moved',
        `The branch ${name} was not deleted, because it now has work that is not in the patch.`,
      )
    const target = repository.targetBranchOf(patch)
    if (branch.heldBy !== undefined) await copy.git.text(['worktree', 'remove', branch.heldBy], { timeoutMs: 300_000 })
    else if (name === copy.head.value?.branch && (await switchToBranch(repository, copy, target)).type !== 'done')
      throw new Failure('invalid', `${name} is checked out here, and ${target} could not be checked out in its place.`)
    await copy.git.text(['branch', '--delete', '--force', '--', name])
  })
}
