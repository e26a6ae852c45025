import type { Ref } from '@vue/reactivity'
import type { Git } from '../git/git'
import type { Cob, CobKind } from '../model/cobs/cob'
import { cacheTimes, deletedAmong } from '../radicle/cob-cache'
import type { Rad } from '../radicle/rad'
import { outdatedIssues } from '../radicle/storage/history'
import type { SignedRefs, Tips } from '../radicle/storage/signed-refs'
import { pace } from '../system/pace'

export interface CobSource {
  rad: Rad
  rid: string
  nid: string
  storage: Git
  refs: SignedRefs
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
    const { refs, nid, rad, nodeRunning } = this.source
    if (!nodeRunning.value) return false
    const since = Math.abs(Date.now() - (await refs.fetchedAt(nid)))
    if (since < fetchMs.least) return true
    return since < fetchMs.longest && Date.now() - (await cacheTimes(rad.home)).writtenAt < fetchMs.cacheQuiet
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

  deleted(absent: readonly string[], seenAt: (id: string) => number | undefined): Promise<Set<string>> {
    const objects = absent.map((id) => ({ id, tips: this.tipsOf(id), seenAt: seenAt(id) }))
    return deletedAmong(this.source.rad.home, this.source.rid, this.kind, objects)
  }

  private tipsOf(id: string): Tips {
    return this.source.refs.objects[this.kind].get(id) ?? new Map()
  }
}
