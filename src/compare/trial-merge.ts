import { join } from 'node:path'
import { unmergedFiles } from '../git/branches'
import { requireCommits } from '../git/changes'
import { gitFailure, type Git } from '../git/git'
import { splitNames } from '../git/names'
import { withTemporaryFolder } from '../system/files'
import { ensureFile, openWorktree, standIn, type Span } from './scratch'

export interface Trial {
  /** With conflict markers, where there are conflicts. */
  tree: string
  conflicts: string[]
}

const timeoutMs = 300_000

/** Leaves `worktree` in the middle of merging `theirs` into `ours`. Gives the files that conflict. */
export async function beginMergeIn(worktree: Git, ours: string, theirs: string): Promise<string[]> {
  await worktree.text(['checkout', '--quiet', '--force', '--detach', ours], { timeoutMs })
  const outcome = await worktree.attempt(['merge', '--no-commit', '--no-ff', theirs], { timeoutMs })
  const conflicts = await unmergedFiles(worktree)
  if (outcome.code !== 0 && (await worktree.commitOf('MERGE_HEAD')) === undefined) throw gitFailure(outcome)
  return conflicts
}

/** For a git before 2.38, whose `merge-tree` cannot do it. */
function mergeInWorktree(scratch: Git, ours: string, theirs: string): Promise<Trial> {
  return withTemporaryFolder(async (folder) => {
    const worktree = (await openWorktree(scratch, folder)).with(
      {},
      { GIT_OBJECT_DIRECTORY: join(scratch.dir, 'objects') },
    )
    const conflicts = await beginMergeIn(worktree, ours, theirs)
    if (conflicts.length > 0) await worktree.text(['add', '--update'], { timeoutMs })
    return { tree: await worktree.text(['write-tree']), conflicts }
  })
}

/** Merges two commits with no working copy. */
export async function trialMerge(scratch: Git, ours: string, theirs: string): Promise<Trial> {
  const flags = ['--write-tree', '--name-only', '--no-messages', '-z']
  const outcome = await scratch.attempt(['merge-tree', ...flags, ours, theirs], { timeoutMs })
  const [tree, ...names] = splitNames(outcome.stdout)
  const conflicts = names.filter(Boolean)
  if (tree && outcome.code === 0) return { tree, conflicts: [] }
  // A conflict over a renamed folder can name no file.
  if (tree && outcome.code === 1) return { tree, conflicts: conflicts.length > 0 ? conflicts : ['a renamed folder'] }
  if (outcome.code === 129 || outcome.stderr.includes('--write-tree')) return mergeInWorktree(scratch, ours, theirs)
  throw gitFailure(outcome)
}

/** Makes merges heed the `.gitattributes` at the root of `commit`, which git does not read in a bare repository. */
export async function withAttributesOf(scratch: Git, commit: string): Promise<Git> {
  const blob = await scratch.ask(['rev-parse', '--quiet', '--verify', `${commit}:.gitattributes`])
  if (blob === undefined) return scratch
  const file = join(scratch.dir, 'attributes', blob)
  await ensureFile(file, await scratch.text(['cat-file', '-p', blob]))
  return scratch.with({ 'core.attributesFile': file })
}

/**
 * The two commits whose merge applies `span` to `tree`. Each has the span's base as its only parent, since git before
 * 2.40 cannot be told the merge base.
 */
export function sidesOf(scratch: Git, span: Span, tree: string): Promise<[ours: string, theirs: string]> {
  return Promise.all([standIn(scratch, tree, span.base), standIn(scratch, span.head, span.base)])
}

/** The tree that `span` would have had on another base: what a later revision is fairly compared with. */
export async function replayOnto(scratch: Git, span: Span, base: string): Promise<Trial> {
  await requireCommits(scratch, [span.base, span.head, base])
  return trialMerge(scratch, ...(await sidesOf(scratch, span, base)))
}
