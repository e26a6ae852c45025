import { mkdir, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { requireCommits } from '../git/changes'
import { Git, gitFailure } from '../git/git'
import { splitNames } from '../git/names'
import { Failure } from '../model/failure'

export interface Span {
  base: string
  head: string
}

/** Fixed, so that the same comparison always gives the same commits. */
const identity = Object.fromEntries(
  ['AUTHOR', 'COMMITTER'].flatMap((role) => [
    [`GIT_${role}_NAME`, 'Radicle Patches'],
    [`GIT_${role}_EMAIL`, 'scratch@invalid'],
    [`GIT_${role}_DATE`, '@86400 +0000'],
  ]),
)

/** A repository that reads the objects of `storage` and keeps its own in `dir`, so storage is never written. */
export async function openScratch(storage: Git, dir: string): Promise<Git> {
  await mkdir(join(dir, 'objects', 'info'), { recursive: true })
  await mkdir(join(dir, 'refs'), { recursive: true })
  await writeFile(join(dir, 'HEAD'), 'ref: refs/heads/main\n')
  await writeFile(join(dir, 'objects', 'info', 'alternates'), `${join(storage.dir, 'objects')}\n`)
  return Git.bare(storage.runner, dir)
}

/** Merges two commits without a working copy. Undefined when git is older than 2.38. */
export async function trialMerge(
  scratch: Git,
  ours: string,
  theirs: string,
): Promise<{ tree: string; conflicts: string[] } | undefined> {
  const outcome = await scratch.attempt([
    'merge-tree',
    '--write-tree',
    '--name-only',
    '--no-messages',
    '-z',
    ours,
    theirs,
  ])
  const [tree, ...conflicts] = splitNames(outcome.stdout)
  if (tree && (outcome.code === 0 || outcome.code === 1)) return { tree, conflicts: conflicts.filter(Boolean) }
  if (outcome.code === 129 || outcome.stderr.includes('--write-tree')) return undefined
  throw gitFailure(outcome)
}

/** The tree that `span` would have had on another base: what a later revision is fairly compared with. */
export async function replayOnto(
  scratch: Git,
  span: Span,
  base: string,
): Promise<{ tree: string; conflicts: string[] }> {
  await requireCommits(scratch, [span.base, span.head, base])
  // Both sides get the old base as their only parent, since git before 2.40 cannot be told the merge base.
  const onOldBase = (commit: string, message: string) =>
    scratch.text(['commit-tree', '--no-gpg-sign', '-p', span.base, '-m', message, `${commit}^{tree}`], {
      env: identity,
    })
  const merged = await trialMerge(
    scratch,
    await onOldBase(base, 'New base'),
    await onOldBase(span.head, 'Old revision'),
  )
  if (!merged) throw new Failure('invalid', 'Leaving out what the base gained needs git 2.38 or later.')
  return merged
}
