import { Failure, messageOf } from '../model/failure'

/** rad and its git helper read a working copy with libgit2. Rethrows its error about reftable with the cure. */
export function explainReftable(error: unknown): never {
  if (!/extensions\.refstorage/i.test(messageOf(error))) throw error
  throw new Failure(
    'rejected',
    'This repository keeps its refs in the reftable format, which Radicle cannot read. Run “git refs migrate --ref-format=files” in it, then try again.',
    { cause: error },
  )
}
