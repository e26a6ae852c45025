import { changedFiles } from '../../git/changes'
import { replayOnto } from '../../compare/scratch'
import type { ChangedFile } from '../../model/change'
import { failedWith } from '../../model/failure'
import { revisionNumber, type Patch, type Revision } from '../../model/patch'
import { listOf } from '../../model/text'
import type { Repository } from '../../state/repository'
import { warn } from '../../editor/notify'
import { openDiffs } from './open'
import { revisionSource } from './uris'

interface Interdiff {
  /** The git folder that holds the old side's files. */
  dir: string
  files: ChangedFile[]
  caveat?: string | undefined
}

/** What the author changed from one revision to another, leaving out what the base gained in a rebase. */
async function interdiff(repository: Repository, from: Revision, to: Revision): Promise<Interdiff> {
  const plain = async () => ({
    dir: repository.storage.dir,
    files: await repository.diffs.files({ base: from.head, head: to.head }),
  })
  if (from.base === to.base) return plain()
  const scratch = await repository.diffs.scratch()
  try {
    const { tree, conflicts } = await replayOnto(scratch, from, to.base)
    const caveat = `The earlier revision conflicts with the new base in ${listOf(conflicts)}. There the left side shows conflict markers, and the right how the author resolved them.`
    return {
      dir: scratch.dir,
      files: await changedFiles(scratch, tree, to.head),
      caveat: conflicts.length > 0 ? caveat : undefined,
    }
  } catch (error) {
    if (!failedWith(error, 'invalid')) throw error
    return { ...(await plain()), caveat: `${error.message} This comparison includes those changes.` }
  }
}

export async function openComparison(
  repository: Repository,
  patch: Patch,
  from: Revision,
  to: Revision,
): Promise<void> {
  const { dir, files, caveat } = await interdiff(repository, from, to)
  const comparison = {
    title: `revision ${revisionNumber(patch, from.id)} to ${revisionNumber(patch, to.id)}`,
    old: { ...revisionSource(repository, patch, from, from.head), dir },
    new: revisionSource(repository, patch, to, to.head),
  }
  if (caveat !== undefined) warn(caveat)
  await openDiffs(comparison, files, patch.title)
}
