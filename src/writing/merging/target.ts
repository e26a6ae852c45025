import type { Merge, Patch } from '../../model/cobs/patch'
import { ruleFor } from '../../model/merging/branch-rules'
import type { Agreement } from '../../model/merging/landing'
import type { Repository } from '../../state/repository'
import { ownRef } from '../pushing'

/** A branch that is merged into, as storage has it now. */
export interface Target {
  branch: string
  /** What a merge builds on: the agreed head, or this identity's own copy where that is ahead. */
  onto: string
  agreed: string
  /** This identity's own copy, where it has commits that the others did not take and a merge would replace. */
  stray?: string | undefined
}

export async function readTarget(repository: Repository, branch: string): Promise<Target> {
  const { storage } = repository
  const [agreed, own] = await Promise.all([repository.branchHead(branch), ownRef(repository, `refs/heads/${branch}`)])
  const allowed = ruleFor(repository.requireProject(), branch).allowed.includes(repository.profile.nid)
  if (own === undefined || !allowed || own === agreed || (await storage.isAncestor(own, agreed)))
    return { branch, agreed, onto: agreed }
  return (await storage.isAncestor(agreed, own))
    ? { branch, agreed, onto: own }
    : { branch, agreed, onto: agreed, stray: own }
}

export async function holds({ storage }: Repository, head: string, commit: string): Promise<boolean> {
  return (await storage.commitOf(commit)) !== undefined && storage.isAncestor(commit, head)
}

/** Someone else's merge of the patch that can be joined, with the first commit of their branch to hold it. */
export async function earlierMerge(
  repository: Repository,
  patch: Patch,
  { branch, onto }: Target,
): Promise<(Merge & { tip: string }) | undefined> {
  const { storage, profile } = repository
  const { allowed } = ruleFor(repository.requireProject(), branch)
  for (const merge of patch.merges.filter(({ author }) => author !== profile.nid && allowed.includes(author))) {
    if (await holds(repository, onto, merge.commit)) return { ...merge, tip: onto }
    const theirs = [`refs/namespaces/${merge.author}/refs/heads/${branch}`, `^${onto}`, '--']
    for (const tip of await storage.lines(['rev-list', '--ignore-missing', '--first-parent', '--reverse', ...theirs])) {
      if ((await holds(repository, tip, merge.commit)) && (await storage.isAncestor(onto, tip)))
        return { ...merge, tip }
    }
  }
  return undefined
}

/** Who has merged the patch, as `like` did or else as most did, and who is still needed. */
export function agreementOn(repository: Repository, patch: Patch, like?: Merge): Agreement {
  const project = repository.requireProject()
  const { allowed, threshold } = ruleFor(project, patch.targetBranch)
  const sameAs = ({ commit, revision }: Merge) =>
    patch.merges.filter((merge) => merge.commit === commit && merge.revision === revision).map(({ author }) => author)
  const [merged = []] = (like ? [like] : patch.merges).map(sameAs).sort((a, b) => b.length - a.length)
  const votes = merged.filter((nid) => allowed.includes(nid)).length
  // The branch moves by its own rule, and Radicle calls a patch merged by the identity's threshold. It takes both.
  const needed = Math.max(0, threshold - votes, project.threshold - merged.length)
  return { merged, needed, others: allowed.filter((nid) => !merged.includes(nid)) }
}
