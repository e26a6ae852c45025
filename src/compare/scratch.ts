import { existsSync } from 'node:fs'
import { mkdir, readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { Git } from '../git/git'
import { writeObject } from '../git/loose'
import { replaceFile } from '../system/files'
import type { Runner } from '../system/runner'

export interface Span {
  base: string
  head: string
}

/** Fixed, so that the same comparison always gives the same commits. Saved answers to conflicts are found by them. */
const nobody = { name: 'Radicle Patches', email: 'scratch@invalid', date: '86400 +0000' }

export const scratchIdentity = Object.fromEntries(
  ['AUTHOR', 'COMMITTER'].flatMap((role) => [
    [`GIT_${role}_NAME`, nobody.name],
    [`GIT_${role}_EMAIL`, nobody.email],
    [`GIT_${role}_DATE`, `@${nobody.date}`],
  ]),
)

/** Another git may be reading it. */
export async function ensureFile(path: string, content: string, encoding: BufferEncoding = 'utf8'): Promise<void> {
  if ((await readFile(path, encoding).catch(() => undefined)) !== content)
    await replaceFile(path, Buffer.from(content, encoding))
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

/** The same commit as `standIn` makes, with no process. `tree` must be a tree's id, and `scratch` bare. */
export function writeStandIn(scratch: Git, tree: string, parents: readonly string[]): Promise<string> {
  const person = `${nobody.name} <${nobody.email}> ${nobody.date}`
  const headers = [`tree ${tree}`, ...parents.map((id) => `parent ${id}`), `author ${person}`, `committer ${person}`]
  return writeObject(scratch, 'commit', Buffer.from(`${headers.join('\n')}\n\nTrial\n`))
}
