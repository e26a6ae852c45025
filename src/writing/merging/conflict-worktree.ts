import { existsSync } from 'node:fs'
import { rm } from 'node:fs/promises'
import { join } from 'node:path'
import { ensureFile, openScratch, scratchIdentity } from '../../compare/scratch'
import { bringCommits } from '../../git/branches'
import { Git } from '../../git/git'
import type { Repository } from '../../state/repository'

// A patch's conflicts are resolved in a repository of its own. It borrows objects from Radicle's storage alone, since
// the scratch repository may be deleted at any time. One that release 1.1 made borrows from the scratch repository.

/** rerere carries a resolution over when the target moves and the same conflict comes up again. */
const settings =
  '[core]\nrepositoryformatversion = 0\nautocrlf = false\nhooksPath = /dev/null\n[rerere]\nenabled = true\n[gc]\nauto = 0\n'

function gitIn({ storage, resolving }: Repository, patch: string): Git {
  return Git.inOwnWorktree(storage.runner, resolving.worktree(patch)).with(
    {},
    { ...scratchIdentity, GIT_LITERAL_PATHSPECS: '1' },
  )
}

export function existingWorktree(repository: Repository, patch: string): Git | undefined {
  const worktree = gitIn(repository, patch)
  return existsSync(join(worktree.dir, '.git', 'HEAD')) ? worktree : undefined
}

/** Gives the worktree with these commits of the scratch repository in it. One that has lost objects is made anew. */
export async function worktreeWith(repository: Repository, patch: string, commits: readonly string[]): Promise<Git> {
  const [worktree, scratch] = [gitIn(repository, patch), await repository.diffs.scratch()]
  const walk = ['rev-list', '--objects', '--quiet', '--all', '--not', '--alternate-refs']
  if (!existingWorktree(repository, patch) || (await worktree.attempt(walk, { timeoutMs: 300_000 })).code !== 0) {
    await rm(worktree.dir, { recursive: true, force: true, maxRetries: 5 })
    await openScratch(scratch.runner, join(worktree.dir, '.git'), [repository.storage.dir])
  }
  await ensureFile(join(worktree.dir, '.git', 'config'), settings)
  await bringCommits(worktree, scratch, commits)
  return worktree
}
