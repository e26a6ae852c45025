import type { Git } from '../git/git'
import { Failure } from '../model/failure'
import { shortId } from '../model/ids'
import type { Repository } from './repository'

/** A bare repository that can read a commit: storage, scratch for a merge's result, or one that sees a working copy. */
export async function holderOf({ storage, diffs, copies }: Repository, commit: string): Promise<Git> {
  const places = [
    () => Promise.resolve(storage),
    () => diffs.scratch(),
    ...copies.value.map((copy) => () => diffs.scratchWith(copy.layout.commonDir)),
  ]
  for (const open of places) {
    const git = await open()
    if (await git.commitOf(commit)) return git
  }
  throw new Failure('missing-commits', `Commit ${shortId(commit)} is not on this machine.`)
}
