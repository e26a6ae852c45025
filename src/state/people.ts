import { computed, type Ref } from '@vue/reactivity'
import { nameOf, namesFrom } from '../model/network/people'
import type { PeerPolicy } from '../radicle/policy'

/** What the people of one repository are called. */
export class People {
  readonly names = computed(() => {
    const followed = (this.peers.value ?? []).flatMap(({ nid, alias }) => (alias ? [[nid, alias] as const] : []))
    return namesFrom(new Map([...this.aliases.value, ...followed, [this.self.nid, this.self.alias]]))
  })

  readonly blocked = computed(
    () => new Set(this.peers.value?.flatMap(({ nid, blocked }) => (blocked && nid !== this.self.nid ? nid : []))),
  )

  constructor(
    private readonly self: { nid: string; alias: string },
    readonly aliases: Readonly<Ref<ReadonlyMap<string, string>>>,
    private readonly peers: Ref<readonly PeerPolicy[] | undefined>,
  ) {}

  nameOf(nid: string): string {
    return nameOf(this.names.value, nid)
  }

  /** What a blocked peer wrote is folded away. Some of it still arrives, since the node's block has a gap. */
  isBlocked(nid: string): boolean {
    return this.blocked.value.has(nid)
  }
}
