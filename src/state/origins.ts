import { originsOf, type Origin } from '../compare/origin'
import type { Git } from '../git/git'
import type { CobStore } from './cob-store'
import type { PatchChanges } from './patch-changes'

/** Which patch brought a commit, given by its whole or shortened id. The likeliest is first, and none may have. */
export function patchesThatBrought(
  { storage, patches, changes }: { storage: Git; patches: CobStore<'patch'>; changes: PatchChanges },
  commit: string,
): Promise<Origin[]> {
  return originsOf({ storage, patches: patches.all.value, loadPaths: (spans) => changes.loadPaths(spans) }, commit)
}
