import { computed, shallowRef, type Ref } from '@vue/reactivity'
import type { Databases } from '../radicle/databases'
import { coalesce, onChange, type Disposable } from '../system/reactive'
import type { LocalNode } from './local-node'

export interface AliasSources {
  /** Read reactively: the peers of the repository. */
  peers: () => string[]
  onEntries: Ref<ReadonlyMap<string, string>>
  databases: Databases
  node: Pick<LocalNode, 'networkChanges' | 'refreshPolicies'>
  now: () => number
}

/**
 * What the peers of one repository call themselves. An entry carries the alias that its author had on cloning the
 * repository, so the one that their node announces comes first, as it does in rad.
 */
export class Aliases {
  readonly all = computed(() => new Map([...this.sources.onEntries.value, ...this.announced.value]))
  private readonly announced = shallowRef<ReadonlyMap<string, string>>(new Map())
  private readonly watching: Disposable

  private readonly reread = coalesce(async () => {
    const before = this.announced.value
    const found = await this.sources.databases.announcedAliases(this.sources.peers())
    if (!found || JSON.stringify([...found]) === JSON.stringify([...before])) return
    this.announced.value = found
    // The list of followed peers repeats their aliases.
    if ([...before].some(([nid, alias]) => found.get(nid) !== alias)) await this.sources.node.refreshPolicies()
  })

  constructor(private readonly sources: AliasSources) {
    // A peer announces itself when it connects. What other nodes pass on is found as time goes by.
    this.watching = onChange(
      () => [sources.peers(), sources.node.networkChanges.value, sources.now()].join(),
      () => void this.reread(),
    )
  }

  dispose(): void {
    this.watching.dispose()
  }
}
