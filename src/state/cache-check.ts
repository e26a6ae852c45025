import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { Ref } from '@vue/reactivity'
import type { Git } from '../git/git'
import { withObjects } from '../git/objects'
import type { Cob, CobKind } from '../model/cobs/cob'
import { cacheFile, type Databases } from '../radicle/databases'
import type { Rad } from '../radicle/rad'
import { outdatedIssues } from '../radicle/storage/history'
import { refName, type SignedRefs, type Tips } from '../radicle/storage/signed-refs'
import { statOf } from '../system/files'
import { pace } from '../system/pace'

export interface CobSource {
  rad: Rad
  rid: string
  nid: string
  storage: Git
  refs: SignedRefs
  databases: Databases
  nodeRunning: Ref<boolean | undefined>
}

/** A fetch counts as under way this long after it wrote signed refs, and longer while the cache keeps changing. */
const fetchMs = { least: 2000, longest: 60_000, cacheQuiet: 1000 }

/** Questions about where rad's cache of patches, or of issues, differs from storage. */
export class CacheCheck {
  constructor(
    private readonly kind: CobKind,
    private readonly source: CobSource,
  ) {}

  /** The ids of those that lack something which the signed refs list. */
  async behind(cobs: readonly Cob[]): Promise<string[]> {
    const lacking: { cob: Cob; tips: string[] }[] = []
    const pause = pace()
    for (const cob of cobs) {
      const tips = [...this.tipsOf(cob.id).values()]
      if (tips.some((tip) => !cob.timeline.includes(tip))) lacking.push({ cob, tips })
      await pause()
    }
    if (this.kind === 'patch') return lacking.map(({ cob }) => cob.id)
    const issues = lacking.flatMap(({ cob, tips }) => (cob.kind === 'issue' ? { issue: cob, tips } : []))
    return outdatedIssues(this.source.storage, issues)
  }

  /** Whether the node is likely to be about to write the cache itself. */
  async isFetching(): Promise<boolean> {
    const { refs, nid, nodeRunning } = this.source
    if (!nodeRunning.value) return false
    const since = Math.abs(Date.now() - (await refs.fetchedAt(nid)))
    if (since < fetchMs.least) return true
    return since < fetchMs.longest && Date.now() - (await this.cacheWrittenAt()) < fetchMs.cacheQuiet
  }

  /** For each id, the tips that storage's refs have reached, and whether that is all that the signed refs list. */
  async arrivals(ids: readonly string[]): Promise<Map<string, { tips: string[]; complete: boolean }>> {
    const inPlace = await this.source.refs.inPlace(this.kind, ids)
    return new Map(
      ids.map((id) => {
        const listed = [...this.tipsOf(id)]
        // Our own ref never lags. It is ahead when rad died before signing it.
        const tips = listed
          .filter(([nid]) => nid === this.source.nid || inPlace.get(id)?.has(nid))
          .map(([, tip]) => tip)
        return [id, { tips, complete: tips.length === listed.length }]
      }),
    )
  }

  /** Those that storage has the user's own ref for. Deleting one drops that ref first. */
  async withOwnRef(ids: readonly string[]): Promise<string[]> {
    const { storage, nid } = this.source
    const signed = ids.filter((id) => this.tipsOf(id).has(nid))
    const found = await withObjects(storage, 0, (read) =>
      Promise.all(signed.map((id) => read(refName(nid, this.kind, id)))),
    )
    return signed.filter((_, index) => found[index])
  }

  /** Those that the cache has had no chance to take in, and so none to drop. */
  async neverCached(ids: readonly string[]): Promise<readonly string[]> {
    const { rad, storage } = this.source
    // A node writes this file when it first starts. With no node, others' work comes only by a shared or copied storage.
    if (!existsSync(join(rad.home, 'node', 'fingerprint'))) return ids
    const refFiles = (id: string) => [...this.tipsOf(id).keys()].map((nid) => refName(nid, this.kind, id))
    const refs = await Promise.all(
      ids.map((id) => Promise.all(refFiles(id).map((name) => statOf(join(storage.dir, name))))),
    )
    const writtenAt = await this.cacheWrittenAt()
    return ids.filter((_, index) => refs[index]?.some((ref) => ref && ref.mtimeMs > writtenAt))
  }

  private async cacheWrittenAt(): Promise<number> {
    return (await statOf(cacheFile(this.source.rad.home)))?.mtimeMs ?? 0
  }

  private tipsOf(id: string): Tips {
    return this.source.refs.objects[this.kind].get(id) ?? new Map()
  }
}
