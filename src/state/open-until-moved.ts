import type { Git } from '../git/git'
import type { Patch } from '../model/cobs/patch'

// Radicle calls a patch merged by the identity's threshold, but a branch with a rule of its own moves by that rule.

export function dependsOnRule({ targetBranch, merges }: Patch): boolean {
  return targetBranch !== undefined && merges.length > 0
}

async function check(storage: Git, patch: Patch): Promise<Patch> {
  const head = await storage.commitOf(`refs/heads/${patch.targetBranch ?? ''}`)
  // A branch that is gone was most likely finished with.
  if (head === undefined) return patch
  for (const { commit } of patch.merges) {
    if ((await storage.commitOf(commit)) === undefined || (await storage.isAncestor(commit, head))) return patch
  }
  return { ...patch, status: 'open', mergedRevision: undefined }
}

/** The patch as still open, if its branch has not moved. Undefined where that cannot be so. */
export function openUntilMoved(storage: Git, patch: Patch): Promise<Patch> | undefined {
  return patch.status === 'merged' && dependsOnRule(patch) ? check(storage, patch) : undefined
}
