import { existsSync } from 'node:fs'
import { mkdir, readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { Git } from '../git/git'
import { replaceFile } from '../system/files'
import type { Runner } from '../system/runner'

export interface Span {
  base: string
  head: string
}

/** Fixed, so that the same comparison always gives the same commits. */
export const scratchIdentity = Object.fromEntries(
  ['AUTHOR', 'COMMITTER'].flatMap((role) => [
    [`GIT_${role}_NAME`, 'Radicle Patches'],
    [`GIT_${role}_EMAIL`, 'scratch@invalid'],
    [`GIT_${role}_DATE`, '@86400 +0000'],
  ]),
)

/** Another git may be reading it. */
export async function ensureFile(path: string, content: string): Promise<void> {
  if ((await readFile(path, 'utf8').catch(() => undefined)) !== content) await replaceFile(path, content)
}

/** A repository that reads the objects of other git folders and keeps its own in `dir`, so they are never written. */
export async function openScratch(runner: Runner, dir: string, sources: readonly string[]): Promise<Git> {
  await mkdir(join(dir, 'refs'), { recursive: true })
  const alternates = sources.map((source) => `${join(source, 'objects')}\n`).join('')
  await ensureFile(join(dir, 'objects', 'info', 'alternates'), alternates)
  if (!existsSync(join(dir, 'HEAD'))) await replaceFile(join(dir, 'HEAD'), 'ref: refs/heads/main\n')
  return Git.bare(runner, dir)
}

/** A worktree of our own, in `root`, that reads a scratch repository's objects. No other repository knows of it. */
export async function openWorktree(scratch: Git, root: string): Promise<Git> {
  await openScratch(scratch.runner, join(root, '.git'), [scratch.dir])
  return Git.inOwnWorktree(scratch.runner, root).with({}, scratchIdentity)
}

/** A commit that stands for `tree` in a trial. It is never published. */
export function standIn(scratch: Git, tree: string, parent: string): Promise<string> {
  return scratch.text(['commit-tree', '-p', parent, '-m', 'Trial', `${tree}^{tree}`], { env: scratchIdentity })
}
