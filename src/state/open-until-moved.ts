import type { Git } from '../git/git'
import { isActive, type Patch } from '../model/cobs/patch'
import type { SignedRefs } from '../radicle/storage/signed-refs'

// Radicle can call a patch merged while its branch has not moved. It goes by the identity's threshold, but a branch
// with a rule of its own moves by that rule. And a push marks patches first, and can fail before it moves the branch.

/** Whether a move of the agreed heads, which follow the signed refs, can change what this patch's status is. */
export function waitsForBranch(patch: Patch, branchesMoved: boolean): boolean {
  return patch.merges.length > 0 && (isActive(patch) || (branchesMoved && patch.targetBranch !== undefined))
}

async function check(storage: Git, patch: Patch): Promise<Patch> {
  const head = await storage.commitOf(patch.targetBranch === undefined ? 'HEAD' : `refs/heads/${patch.targetBranch}`)
  // A branch that is gone was most likely finished with.
  if (head === undefined) return patch
  for (const { commit } of patch.merges) {
    if ((await storage.commitOf(commit)) === undefined || (await storage.isAncestor(commit, head))) return patch
  }
  return { ...patch, status: 'open', mergedRevision: undefined }
}

/** Gives a function that makes a merged patch open again if its branch has not moved, and is silent where it must have. */
export function openUntilMoved(storage: Git, refs: SignedRefs, nid: string) {
  /** One's own commits that no agreed branch had, by one's own heads. It only says which patches are worth checking. */
  let ahead: { heads: string; commits: ReadonlySet<string> } | undefined
  const checkOwn = async (patch: Patch, commit: string) => {
    const heads = [...refs.objects.branch.values()].flatMap((peers) => peers.get(nid) ?? [])
    if (ahead?.heads !== heads.join()) {
      const commits = await storage.lines(['rev-list', '--ignore-missing', ...heads, '--not', '--branches', '--'])
      ahead = { heads: heads.join(), commits: new Set(commits) }
    }
    return ahead.commits.has(commit) ? check(storage, patch) : patch
  }
  return (patch: Patch): Promise<Patch> | undefined => {
    if (patch.status !== 'merged') return undefined
    if (patch.targetBranch !== undefined) return check(storage, patch)
    const own = patch.merges.find(({ author }) => author === nid)
    return own && checkOwn(patch, own.commit)
  }
}
