import type { Git } from '../git/git'
import type { Patch } from '../model/cobs/patch'
import { messageOf } from '../model/failure'
import type { Log } from '../model/log'
import type { Project } from '../radicle/project'
import { readMergeClaims, standingClaims, type MergeClaim } from '../radicle/storage/merges'
import type { SignedRefs } from '../radicle/storage/signed-refs'
import { coalesce } from '../system/reactive'
import type { CobStore } from './cob-store'

/** Who merged as which commit, in a form that can be compared. */
function summary(merges: readonly { author: string; commit: string }[]): string {
  return [...new Map(merges.map(({ author, commit }) => [author, commit]))].sort().join()
}

/**
 * Keeps patches in step with the branches. Rewinding a branch reopens a patch, and restoring it merges the patch again,
 * with no new entry in the patch and so with no change to rad's cache.
 */
export class MergeCheck {
  /** Whether a branch that decides about a patch is still on its way. */
  isWaiting = false
  private checked = new WeakSet<Patch>()
  private readonly claims = new WeakMap<Patch, MergeClaim[]>()
  /** What each patch was last rebuilt for, so that one about which rad disagrees is not rebuilt for ever. */
  private readonly rebuiltFor = new Map<string, string>()
  private defaultBranch = ''

  private readonly run = coalesce(() =>
    this.compare().catch((error: unknown) => {
      this.log.warn(`Could not compare the merged patches with the branches: ${messageOf(error)}`)
    }),
  )

  constructor(
    private readonly storage: Git,
    private readonly refs: SignedRefs,
    private readonly patches: CobStore<'patch'>,
    private readonly log: Log,
  ) {}

  noteBranchesMoved(): void {
    this.checked = new WeakSet()
  }

  async check(project: Project | undefined): Promise<void> {
    if (!project) return
    this.defaultBranch = project.defaultBranch
    await this.run()
  }

  private async compare(): Promise<void> {
    const { storage, refs, checked } = this
    const unchecked = this.patches.all.value.filter((patch) => !checked.has(patch))
    const doubtful = await this.withoutPlainlyMerged(unchecked)
    const unread = doubtful.filter((patch) => !this.claims.has(patch))
    const read = await readMergeClaims(storage, unread)
    for (const [index, patch] of unread.entries()) this.claims.set(patch, read[index] ?? [])
    const claimsOf = (patch: Patch) => this.claims.get(patch) ?? []
    const standing = await standingClaims(storage, refs.objects.branch, doubtful.flatMap(claimsOf))
    const expected = (patch: Patch) => summary(claimsOf(patch).filter((claim) => standing.has(claim)))

    const wrong = new Set(doubtful.filter((patch) => expected(patch) !== summary(patch.merges)))
    const inPlace = await refs.inPlace('branch', [...new Set([...wrong].flatMap(claimsOf).map(({ branch }) => branch))])
    const hasArrived = ({ author, branch }: MergeClaim) =>
      !refs.objects.branch.get(branch)?.has(author) || inPlace.get(branch)?.has(author)
    const rebuild: string[] = []
    this.isWaiting = false
    for (const patch of unchecked) {
      if (!wrong.has(patch)) this.rebuiltFor.delete(patch.id)
      else if (!claimsOf(patch).every(hasArrived)) {
        this.isWaiting = true
        continue
      } else if (this.rebuiltFor.get(patch.id) !== expected(patch)) {
        this.rebuiltFor.set(patch.id, expected(patch))
        rebuild.push(patch.id)
      }
      checked.add(patch)
    }
    if (rebuild.length > 0) await this.patches.update(rebuild, true)
  }

  /** Most patches are merged and still in their branch, which can be told without reading their history. */
  private async withoutPlainlyMerged(patches: readonly Patch[]): Promise<Patch[]> {
    const listed = new Map(
      patches.map((patch) => {
        const branch = patch.targetBranch ?? this.defaultBranch
        return [patch, patch.merges.map(({ author, commit }) => ({ author, commit, branch }))]
      }),
    )
    const standing = await standingClaims(this.storage, this.refs.objects.branch, [...listed.values()].flat())
    return patches.filter(
      (patch) => patch.status !== 'merged' || !listed.get(patch)?.every((claim) => standing.has(claim)),
    )
  }
}
