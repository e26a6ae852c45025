import { changedFiles } from '../git/changes'
import type { ChangedFile } from '../model/change'
import { failedWith } from '../model/failure'
import { listOf } from '../model/text'
import type { Diffs } from './diffs'
import { replayOnto, type Span } from './scratch'

export interface Interdiff {
  /** The git folder that holds the old side's files. */
  dir: string
  files: ChangedFile[]
  caveat?: string | undefined
}

/** What the author changed from one revision to another, leaving out what the base gained in a rebase. */
export async function interdiff(diffs: Diffs, from: Span, to: Span): Promise<Interdiff> {
  const plain = async () => ({
    dir: diffs.storage.dir,
    files: await diffs.files({ base: from.head, head: to.head }),
  })
  if (from.base === to.base) return plain()
  const scratch = await diffs.scratch()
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
