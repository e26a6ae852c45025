import { existsSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { conflictKey, type Resolutions } from '../../compare/replay'
import { ensureFile, openWorktree, standIn } from '../../compare/scratch'
import { beginMergeIn } from '../../compare/trial-merge'
import { bringCommits, unmergedFiles } from '../../git/branches'
import type { Git } from '../../git/git'
import { Failure } from '../../model/failure'
import type { Conflict } from '../../model/merging/landing'
import { listOf } from '../../model/text'
import type { Repository } from '../../state/repository'

// Conflicts are resolved one at a time, as a merge in a worktree of our own. The record only says which merge that
// was: git is asked each time whether it is still under way.

export interface OpenConflict extends Conflict {
  root: string
  /** Those of `files` that are not marked as resolved. */
  remaining: string[]
}

/** rerere carries a resolution over when the target moves and the same conflict comes up again. */
const settings =
  '[core]\nrepositoryformatversion = 0\nautocrlf = false\nhooksPath = /dev/null\n[rerere]\nenabled = true\n[gc]\nauto = 0\n'

async function worktreeOf({ diffs, resolving }: Repository, patch: string): Promise<Git> {
  return openWorktree(await diffs.scratch(), resolving.worktree(patch))
}

export async function resolutionsOf(repository: Repository, patch: string): Promise<Resolutions> {
  const done = Object.entries((await repository.resolving.read(patch))?.done ?? {})
  const trees = new Map<string, string>()
  for (const [key, commit] of done) {
    const scratch = await repository.diffs.scratch()
    if (!(await scratch.commitOf(commit))) await bringCommits(scratch, await worktreeOf(repository, patch), [commit])
    trees.set(key, await scratch.treeOf(commit))
  }
  return trees
}

/** Whether git is still in that merge, or the person has committed it. */
async function isUnderWay(worktree: Git, { ours, theirs }: Conflict): Promise<boolean> {
  const [head, merging] = await Promise.all([worktree.commitOf('HEAD'), worktree.commitOf('MERGE_HEAD')])
  if (head === undefined || head === ours) return head === ours && merging === theirs
  return (await worktree.lines(['rev-parse', `${head}^@`])).join() === [ours, theirs].join()
}

/** The conflict that is being resolved for a patch. One that was given up with plain git is forgotten. */
export async function openConflict(repository: Repository, patch: string): Promise<OpenConflict | undefined> {
  const { resolving } = repository
  const open = (await resolving.read(patch))?.open
  if (!open) return undefined
  const root = resolving.worktree(patch)
  const worktree = existsSync(join(root, '.git', 'HEAD')) ? await worktreeOf(repository, patch) : undefined
  if (worktree && (await isUnderWay(worktree, open))) return { ...open, root, remaining: await unmergedFiles(worktree) }
  // git is between two steps of a commit or an abort.
  if (existsSync(join(root, '.git', 'index.lock'))) return undefined
  const holdsWork =
    worktree &&
    ((await worktree.text(['status', '--porcelain'])) !== '' || (await worktree.commitOf('HEAD')) !== open.ours)
  await (holdsWork ? resolving.write(patch, { done: {} }) : resolving.remove(patch))
  return undefined
}

/** Sets the worktree to a conflict, in place of any other that it was in the middle of. */
export async function beginResolving(repository: Repository, patch: string, conflict: Conflict): Promise<OpenConflict> {
  const { resolving } = repository
  const open = await openConflict(repository, patch)
  if (open && conflictKey(open) === conflictKey(conflict)) return open
  const worktree = await worktreeOf(repository, patch)
  await ensureFile(join(worktree.dir, '.git', 'config'), settings)
  const done = (await resolving.read(patch))?.done ?? {}
  await resolving.write(patch, { done })
  const { ours, theirs } = conflict
  const files = await beginMergeIn(worktree, ours, theirs)
  await resolving.write(patch, { done, open: { ours, theirs, files } })
  return { ours, theirs, files, root: worktree.dir, remaining: files }
}

async function requireOpen(repository: Repository, patch: string): Promise<[OpenConflict, Git]> {
  const open = await openConflict(repository, patch)
  if (!open) throw new Failure('invalid', 'No conflict of this patch is being resolved.')
  return [open, (await worktreeOf(repository, patch)).with({}, { GIT_LITERAL_PATHSPECS: '1' })]
}

async function refuseMarkers({ root }: OpenConflict, files: readonly string[]): Promise<void> {
  const marked: string[] = []
  for (const file of files) {
    const text = await readFile(join(root, file), 'latin1').catch(() => '')
    if (/^(<{7,} HEAD|>{7,} [0-9a-f]{40})/m.test(text)) marked.push(file)
  }
  if (marked.length > 0) throw new Failure('invalid', `Conflict markers are left in ${listOf(marked)}.`)
}

/** A file's entries in the index, by stage: 2 is the base's side, and 3 the patch's. */
async function stagesOf(worktree: Git, file: string): Promise<Map<string, { mode: string; blob: string }>> {
  const rows = (await worktree.lines(['ls-files', '--unmerged', '--', file])).map((row) => row.split(/\s/))
  return new Map(rows.map(([mode = '', blob = '', stage = '']) => [stage, { mode, blob }]))
}

/** Whether the file is still in conflict, and an ordinary file on both sides. */
export async function hasTwoSides(repository: Repository, patch: string, file: string): Promise<boolean> {
  const stages = await stagesOf((await requireOpen(repository, patch))[1], file)
  return ['2', '3'].every((stage) => stages.get(stage)?.mode.startsWith('100'))
}

/** Resolves one file: as it has been edited, or as one side has it, which may be not at all. */
export async function settleFile(
  repository: Repository,
  patch: string,
  file: string,
  how: 'edited' | 'ours' | 'theirs',
): Promise<void> {
  const [open, worktree] = await requireOpen(repository, patch)
  if (!open.remaining.includes(file)) return
  if (how === 'edited') {
    await refuseMarkers(open, [file])
    await worktree.text(['add', '--all', '--force', '--', file])
    return
  }
  const side = (await stagesOf(worktree, file)).get(how === 'ours' ? '2' : '3')
  if (!side) {
    await worktree.text(['rm', '--quiet', '--force', '--', file])
    return
  }
  await worktree.text(['update-index', '--cacheinfo', `${side.mode},${side.blob},${file}`])
  await worktree.text(['checkout-index', '--force', '--', file])
}

/** Takes the worktree's files as the conflict's result. Nothing is published: the box shows it first. */
export async function finishResolving(repository: Repository, patch: string): Promise<void> {
  const [open, worktree] = await requireOpen(repository, patch)
  if (open.remaining.length > 0) throw new Failure('invalid', `Conflicts are left in ${listOf(open.remaining)}.`)
  await refuseMarkers(open, open.files)
  await worktree.text(['add', '--update'])
  await worktree.text(['rerere'])
  const commit = await standIn(worktree, await worktree.text(['write-tree']), open.ours)
  await worktree.text(['update-ref', `refs/resolved/${commit}`, commit])
  const done = (await repository.resolving.read(patch))?.done
  await repository.resolving.write(patch, { done: { ...done, [conflictKey(open)]: commit } })
}
