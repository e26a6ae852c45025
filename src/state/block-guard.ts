import { shallowReactive } from '@vue/reactivity'
import pLimit from 'p-limit'
import { Git } from '../git/git'
import { messageOf } from '../model/failure'
import type { Log } from '../model/log'
import { storageDir } from '../radicle/profile'
import type { Rad } from '../radicle/rad'
import { isWhole, neededAmong, readWithheld, storedRids, writeWithheld } from '../radicle/storage/withheld'

const same = (a: readonly string[], b: readonly string[]) => a.length === b.length && a.every((nid) => b.includes(nid))

/** Keeps every stored repository fetchable for others while peers are blocked, and tells where it could not. */
export class BlockGuard {
  /** By repository, the peers because of whose block nobody can fetch it from this node. */
  readonly unfetchable = shallowReactive(new Map<string, readonly string[]>())
  private readonly inTurn = pLimit(1)

  constructor(
    private readonly rad: Rad,
    private readonly log: Log,
    /** Undefined until known. */
    private readonly blocked: () => readonly string[] | undefined,
    private readonly isOpen: (rid: string) => boolean,
  ) {}

  async checkAll(): Promise<void> {
    const rids = new Set([...(await storedRids(this.rad.home)), ...this.unfetchable.keys()])
    for (const rid of rids) await this.check(rid)
  }

  check(rid: string): Promise<void> {
    return this.inTurn(async () => {
      const broken = await this.guard(rid).catch((error: unknown) => {
        this.log.warn(`Could not check what blocked peers left in ${rid}: ${messageOf(error)}`)
        return []
      })
      if (broken.length === 0) this.unfetchable.delete(rid)
      else if (!same(broken, this.unfetchable.get(rid) ?? [])) this.unfetchable.set(rid, broken)
    })
  }

  /** The repositories that still lack some of the work of a peer who was blocked. */
  async lacking(nid: string): Promise<string[]> {
    const rids: string[] = []
    for (const rid of await storedRids(this.rad.home)) {
      const { hidden, needed } = await readWithheld(this.storage(rid))
      if ([...hidden, ...needed].includes(nid)) rids.push(rid)
    }
    return rids
  }

  private storage(rid: string): Git {
    return Git.bare(this.rad.runner, storageDir(this.rad.home, rid))
  }

  private async guard(rid: string): Promise<string[]> {
    const [storage, blocked] = [this.storage(rid), this.blocked()]
    if (!blocked) return []
    const before = await readWithheld(storage)
    // A seed holds thousands of repositories, so one that is in order costs no process unless it is open.
    const isInOrder = before.needed.length === 0 && same(before.hidden, blocked)
    if (isInOrder && (blocked.length === 0 || !this.isOpen(rid))) return []

    const incomplete = async (nids: readonly string[]) => {
      const whole = await Promise.all(nids.map((nid) => isWhole(storage, nid)))
      return nids.filter((_, index) => !whole[index])
    }
    // Unblocking mends nothing by itself: that takes a fetch.
    const unblocked = [...before.hidden, ...before.needed].filter((nid) => !blocked.includes(nid))
    const peers = [...blocked, ...(await incomplete(unblocked))]
    const needed = await neededAmong(storage, peers)
    const hidden = peers.filter((nid) => !needed.includes(nid))
    if (same(hidden, before.hidden) && same(needed, before.needed)) return incomplete(needed)
    try {
      await writeWithheld(storage, { hidden, needed })
      return await incomplete(needed)
    } catch (error) {
      this.log.warn(`Could not hide the refs of blocked peers in ${rid}: ${messageOf(error)}`)
      return incomplete(peers.filter((nid) => !before.hidden.includes(nid)))
    }
  }
}
