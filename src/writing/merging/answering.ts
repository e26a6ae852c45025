import { cp } from 'node:fs/promises'
import { join } from 'node:path'
import { isAmong, type ConflictedFile } from '../../compare/conflicted-files'
import { readIndex, replaceEntries } from '../../git/index-entries'
import { joinNames } from '../../git/names'
import type { FileVersion } from '../../model/changes/change'
import { Failure } from '../../model/failure'
import type { MergeSide } from '../../model/merging/conflicts'
import type { Repository } from '../../state/repository'
import { withTemporaryFolder } from '../../system/files'
import { fingerprint, type OpenConflict } from './file-states'

export function requireFile({ conflicted }: OpenConflict, path: string): ConflictedFile {
  const file = conflicted.find((each) => each.path === path)
  if (!file) throw new Failure('moved', `${path} is not part of the conflict that is being resolved.`)
  return file
}

/** Stages `result` at the file's places, and notes that it is the person's answer. A later edit voids that. */
export async function confirmResult(
  { resolving }: Repository,
  patch: string,
  open: OpenConflict,
  file: ConflictedFile,
  result: readonly FileVersion[],
): Promise<void> {
  const record = await resolving.read(patch)
  if (record?.open?.ours !== open.ours || record.open.theirs !== open.theirs)
    throw new Failure('moved', 'That conflict is no longer being resolved.')
  const confirmed = [...new Map(record.open.confirmed).set(file.path, fingerprint(result))]
  await resolving.write(patch, { ...record, open: { ...record.open, conflicted: open.conflicted, confirmed } })
  const there = (await readIndex(open.worktree, '--stage')).filter(({ path }) => isAmong(path, file.places))
  await replaceEntries(
    open.worktree,
    there.map(({ path }) => path),
    result,
  )
}

/** Resolves a file as one side has it: under that side's name, or not at all. */
export async function keepSide(
  repository: Repository,
  patch: string,
  open: OpenConflict,
  file: ConflictedFile,
  side: MergeSide,
): Promise<void> {
  const { worktree } = open
  await confirmResult(repository, patch, open, file, file[side])
  await worktree.text(['clean', '--quiet', '--force', '-d', '-x', '--', ...file.places])
  const input = joinNames(file[side].map(({ path }) => path))
  await worktree.text(['checkout-index', '--force', '--index', '-z', '--stdin'], { input })
}

/** What staging a file would put into the index. Nothing is staged, so its merge editor goes on working. */
export function resultOnDisk({ worktree }: OpenConflict, file: ConflictedFile): Promise<FileVersion[]> {
  return withTemporaryFolder(async (folder) => {
    const copy = join(folder, 'index')
    await cp(join(worktree.dir, '.git', 'index'), copy, { preserveTimestamps: true })
    const trial = worktree.with({}, { GIT_INDEX_FILE: copy })
    await trial.text(['add', '--update'])
    return (await readIndex(trial, '--stage')).filter(({ path }) => isAmong(path, file.places))
  })
}

/** Makes git count a staged file as conflicted again, which the merge editor needs. Its text stays. */
export function unstage({ worktree }: OpenConflict, file: ConflictedFile): Promise<void> {
  return replaceEntries(worktree, [file.path], file.stages)
}
