import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { withMergeSettings } from '../../compare/attribute-folder'
import { conflictKey, type Resolutions } from '../../compare/combine'
import { conflictedFiles, isAmong, type ConflictedFile } from '../../compare/conflicted-files'
import { standIn } from '../../compare/scratch'
import { beginMergeIn } from '../../compare/trial-merge'
import { listFiles } from '../../git/blobs'
import { bringCommits, unmergedFiles } from '../../git/branches'
import type { Git } from '../../git/git'
import { Failure } from '../../model/failure'
import type { Conflict } from '../../model/merging/landing'
import { listOf } from '../../model/text'
import type { OpenRecord } from '../../saved/resolving'
import type { Repository } from '../../state/repository'
import { existingWorktree, worktreeWith } from './conflict-worktree'
import { statesOf, type FileState, type OpenConflict } from './file-states'

// Conflicts are resolved one at a time, as a merge in a worktree of our own. The record only says which merge that
// was: git is asked each time whether it is still under way.

/** An answer whose objects are gone is left out, so that its conflict comes up again. */
export async function resolutionsOf(repository: Repository, patch: string): Promise<Resolutions> {
  const trees = new Map<string, string>()
  for (const [key, commit] of Object.entries((await repository.resolving.read(patch))?.done ?? {})) {
    const [scratch, worktree] = [await repository.diffs.scratch(), existingWorktree(repository, patch)]
    const isWhole = async () =>
      (await scratch.attempt(['rev-list', '--objects', '--quiet', `${commit}^!`, '--'])).code === 0
    if (!(await isWhole())) {
      if (worktree) await bringCommits(scratch, worktree, [commit]).catch(() => undefined)
      if (!(await isWhole())) continue
    }
    trees.set(key, await scratch.treeOf(commit))
  }
  return trees
}

/** Whether git is still in that merge, or the person has committed it. */
async function isUnderWay(worktree: Git, { ours, theirs }: OpenRecord): Promise<boolean> {
  const [head, merging] = await Promise.all([worktree.commitOf('HEAD'), worktree.commitOf('MERGE_HEAD')])
  if (head === undefined || head === ours) return head === ours && merging === theirs
  return (await worktree.lines(['rev-parse', `${head}^@`])).join() === [ours, theirs].join()
}

async function holdsWork(worktree: Git, { ours }: OpenRecord): Promise<boolean> {
  return (await worktree.commitOf('HEAD')) !== ours || (await worktree.text(['status', '--porcelain'])) !== ''
}

/** The conflict that is being resolved for a patch. One that was given up with plain git is forgotten. */
export async function openConflict(repository: Repository, patch: string): Promise<OpenConflict | undefined> {
  const { resolving } = repository
  const open = (await resolving.read(patch))?.open
  if (!open) return undefined
  const worktree = existingWorktree(repository, patch)
  if (worktree && (await isUnderWay(worktree, open)))
    return { ...open, worktree, conflicted: open.conflicted ?? (await describeOld(worktree, open)) }
  // git is between two steps of a commit or an abort.
  if (worktree && existsSync(join(worktree.dir, '.git', 'index.lock'))) return undefined
  // Another conflict was begun while git was being asked.
  if ((await resolving.read(patch))?.open !== open) return undefined
  await (worktree && (await holdsWork(worktree, open)) ? resolving.write(patch, { done: {} }) : resolving.remove(patch))
  return undefined
}

/** Release 1.1 noted only the files' names. One of which git has forgotten the sides can only be confirmed. */
async function describeOld(worktree: Git, open: OpenRecord): Promise<ConflictedFile[]> {
  const known = await conflictedFiles(worktree, open)
  for (const path of open.files.filter((file) => !known.some(({ places }) => isAmong(file, places)))) {
    const [ours, theirs] = await Promise.all([
      listFiles(worktree, open.ours, path),
      listFiles(worktree, open.theirs, path),
    ])
    known.push({ path, kind: { type: 'changed', holds: 'text' }, places: [path], stages: [], ours, theirs })
  }
  return known
}

export async function requireOpen(repository: Repository, patch: string): Promise<OpenConflict> {
  const open = await openConflict(repository, patch)
  if (!open) throw new Failure('invalid', 'No conflict of this patch is being resolved.')
  return open
}

/** Sets the worktree to a conflict, in place of any other. `onto` is what its own side is called. */
export async function beginResolving(
  repository: Repository,
  patch: string,
  conflict: Conflict,
  onto?: string,
): Promise<OpenConflict> {
  const { resolving } = repository
  const before = await openConflict(repository, patch)
  if (before && conflictKey(before) === conflictKey(conflict)) return before
  const { ours, theirs } = conflict
  const done = (await resolving.read(patch))?.done ?? {}
  await resolving.write(patch, { done })
  try {
    const [worktree, settings] = [
      await worktreeWith(repository, patch, [ours, theirs]),
      await repository.mergeFacts.settings(),
    ]
    const files = await beginMergeIn(worktree, ours, theirs, settings)
    const conflicted = await conflictedFiles(await withMergeSettings(worktree, settings), conflict)
    const open = { ours, theirs, files, onto, conflicted }
    await resolving.write(patch, { done, open })
    return { ...open, worktree }
  } catch (error) {
    if (Object.keys(done).length === 0) await resolving.remove(patch)
    throw error
  }
}

/** Takes in what was edited after it was staged, and gives the files whose result the person has yet to confirm. */
export async function stageEdits(open: OpenConflict): Promise<FileState[]> {
  const unmerged = await unmergedFiles(open.worktree)
  if (unmerged.length === 0) await open.worktree.text(['add', '--update'])
  const states = await statesOf(open)
  const named = (fits: (state: FileState) => boolean) => states.filter(fits).map(({ file }) => file.path)
  const marked = named(({ doubt }) => doubt?.type === 'markers')
  if (marked.length > 0) throw new Failure('invalid', `Conflict markers are left in ${listOf(marked)}.`)
  const left = named(({ state }) => state === 'open')
  if (left.length + unmerged.length > 0)
    throw new Failure('invalid', `Conflicts are left in ${listOf(left.length > 0 ? left : unmerged)}.`)
  return states.filter(({ state }) => state === 'staged')
}

/** Takes the worktree's files as the conflict's result. Nothing is published: the box shows it first. */
export async function finishResolving(repository: Repository, patch: string): Promise<void> {
  const open = await requireOpen(repository, patch)
  const { worktree } = open
  const unconfirmed = (await stageEdits(open)).map(({ file }) => file.path)
  if (unconfirmed.length > 0) throw new Failure('invalid', `You have yet to mark ${listOf(unconfirmed)} as resolved.`)
  const commit = await standIn(worktree, await worktree.text(['write-tree']), open.ours)
  await worktree.text(['rerere'])
  await worktree.text(['update-ref', `refs/resolved/${commit}`, commit])
  const done = (await repository.resolving.read(patch))?.done
  await repository.resolving.write(patch, { done: { ...done, [conflictKey(open)]: commit } })
}
