import { originsOf, wasMergedAs, type Origin } from '../compare/origin'
import { readCommits } from '../git/series'
import type { Stretch } from '../model/ci/red-target'
import type { Patch } from '../model/cobs/patch'
import type { Repository } from './repository'

async function isPlausible(repository: Repository, commit: string, origin: Origin): Promise<boolean> {
  const { storage } = repository
  const { patch, revision, as } = origin
  if (as === 'itself' ? patch.merges.length > 0 : wasMergedAs(origin, commit)) return true
  const target = await storage.commitOf(`refs/heads/${repository.targetBranchOf(patch)}`)
  const isOnTarget = target !== undefined && (await storage.isAncestor(commit, target))
  // A backport holds the same change as a commit of another branch, and did not bring it there.
  if (as !== 'itself') return isOnTarget
  if (!isOnTarget || commit === revision.head) return true
  // A patch that names too old a base seems to hold other people's commits of the target.
  const commits = await readCommits(storage, [commit, revision.head])
  return commits.get(commit)?.author.email === commits.get(revision.head)?.author.email
}

/** Which patch brought a commit, given by its whole or shortened id. The likeliest is first, and none may have. */
export async function patchesThatBrought(repository: Repository, id: string): Promise<Origin[]> {
  const { storage, patches, changes } = repository
  const commit = await storage.commitOf(id)
  if (commit === undefined) return []
  const all = await originsOf(
    { storage, patches: patches.all.value, loadPaths: (spans) => changes.loadPaths(spans) },
    commit,
  )
  const plausible = await Promise.all(all.slice(0, 20).map((origin) => isPlausible(repository, commit, origin)))
  return all.filter((_, index) => plausible[index])
}

/** The patches whose merges brought the commits of a stretch of a branch, the newest merge first. */
export async function mergedWithin(repository: Repository, { from, to }: Stretch): Promise<Patch[]> {
  const commits = await repository.storage.lines(['rev-list', '--ignore-missing', to, `^${from ?? `${to}^`}`, '--'])
  const recorded = new Set(repository.patches.all.value.flatMap(({ merges }) => merges.map(({ commit }) => commit)))
  const found = new Set<Patch>()
  // "Mark as Merged" records the branch's head, whoever brought that. So each record is checked.
  for (const commit of commits.filter((id) => recorded.has(id)).slice(0, 20))
    for (const origin of await patchesThatBrought(repository, commit))
      if (wasMergedAs(origin, commit)) found.add(origin.patch)
  return [...found]
}
