import pLimit from 'p-limit'
import * as v from 'valibot'
import type { Git } from '../../git/git'
import { withObjects } from '../../git/objects'
import { findRevision, type Patch } from '../../model/cobs/patch'
import { append } from '../../model/grouping'
import { limits } from '../../model/limits'
import { entryOrNothing, unverifiedActions } from './entry'
import { otherEntries } from './history'
import { pastIdentities } from './past-identity'
import type { Tips } from './signed-refs'

/** A delegate's word that a patch is merged. Radicle counts it only while that delegate's branch holds the commit. */
export interface MergeClaim {
  author: string
  branch: string
  commit: string
}

const patchesAtOnce = 100

const mergeSchema = v.object({
  type: v.literal('merge'),
  revision: v.string(),
  commit: v.pipe(v.string(), v.regex(/^[0-9a-f]{40}$/)),
})

/** Every merge in each patch's history, oldest first, including those that rad leaves out because they do not count. */
export function readMergeClaims(storage: Git, patches: readonly Patch[]): Promise<MergeClaim[][]> {
  return withObjects(storage, limits.entryBytes, (read) => {
    const identityAt = pastIdentities(read)
    const ifMerging = async (id: string) =>
      (await unverifiedActions(read, id)).some((action) => v.is(mergeSchema, action))
        ? entryOrNothing(read, id)
        : undefined
    const claimsOf = async (patch: Patch) => {
      const claims: MergeClaim[] = []
      for (const entry of await Promise.all(otherEntries(patch).map(ifMerging))) {
        for (const action of entry?.actions ?? []) {
          if (entry?.signer === undefined || !v.is(mergeSchema, action)) continue
          const identity = await identityAt(entry)
          const branch = patch.targetBranch ?? identity?.defaultBranch
          if (
            branch !== undefined &&
            identity?.delegates.includes(entry.signer) &&
            findRevision(patch, action.revision)
          )
            claims.push({ author: entry.signer, branch, commit: action.commit })
        }
      }
      return claims
    }
    return pLimit(patchesAtOnce).map(patches, claimsOf)
  })
}

/** The claims whose commit is in their author's branch, asked with one process for each branch. */
export async function standingClaims(
  storage: Git,
  branches: ReadonlyMap<string, Tips>,
  claims: readonly MergeClaim[],
): Promise<Set<MergeClaim>> {
  const byHead = new Map<string, MergeClaim[]>()
  for (const claim of claims) {
    const head = branches.get(claim.branch)?.get(claim.author)
    if (head !== undefined) append(byHead, head, claim)
  }
  const standing = new Set<MergeClaim>()
  for (const [head, group] of byHead) {
    const input = `${group.map(({ commit }) => `${commit}\n`).join('')}^${head}\n`
    const outside = new Set((await storage.text(['rev-list', '--ignore-missing', '--stdin'], { input })).split('\n'))
    for (const claim of group) if (!outside.has(claim.commit)) standing.add(claim)
  }
  return standing
}

/** Of the delegates' heads, the newest that `threshold` of them hold. Undefined when there is none, or two diverge. */
export async function agreedHead(
  storage: Git,
  heads: readonly string[],
  threshold: number,
): Promise<string | undefined> {
  const agreed: string[] = []
  for (const candidate of new Set(heads)) {
    const holding = await Promise.all(heads.map((head) => storage.isAncestor(candidate, head)))
    if (holding.filter(Boolean).length >= threshold) agreed.push(candidate)
  }
  if (agreed.length === 0) return undefined
  const [only, another] = (await storage.text(['merge-base', '--independent', ...agreed])).split('\n')
  return another === undefined ? only : undefined
}
