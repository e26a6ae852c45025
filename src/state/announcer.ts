import { shallowRef } from '@vue/reactivity'
import { failedWith, messageOf } from '../model/failure'
import type { Announcement } from '../model/outcome'
import { seedStatuses } from '../radicle/node'
import type { Rad } from '../radicle/rad'
import { sync, type SyncOptions } from '../radicle/sync'
import type { UnannouncedMark } from '../saved/unannounced'
import { coalesce, onChange, type Disposable } from '../system/reactive'
import type { LocalNode } from './local-node'

/** Tells the network about one repository's local writes, in the background, until a seed has them. */
export class Announcer {
  readonly state = shallowRef<Announcement>({ type: 'idle' })
  private readonly arrivals: Disposable
  private readonly abort = new AbortController()
  private readonly behind = shallowRef(false)
  private writes = 0

  readonly announce = coalesce(async () => {
    await this.attempt({ signal: this.abort.signal }).catch(() => undefined)
  })

  constructor(
    private readonly rad: Rad,
    private readonly rid: string,
    private readonly mark: UnannouncedMark,
    node: LocalNode,
  ) {
    if (mark.exists()) this.state.value = { type: 'local', cause: 'node-stopped' }
    this.arrivals = onChange(
      () => node.seedArrivals.value,
      () => {
        if (node.running.value && ['local', 'announcing'].includes(this.state.value.type)) void this.announce()
      },
    )
  }

  /** Whether no seed has this device's latest writes, including those made outside the editor. */
  get isBehind(): boolean {
    return this.state.value.type === 'local' || this.behind.value
  }

  /** Asks the node what the seeds hold. */
  readonly compareWithSeeds = coalesce(async () => {
    const seeds = await seedStatuses(this.rad, this.rid).catch(() => undefined)
    this.behind.value = seeds !== undefined && !seeds.some((seed) => seed.inSync)
  })

  async noteWrite(): Promise<void> {
    this.writes++
    this.state.value = { type: 'announcing' }
    await this.mark.set()
    void this.announce()
  }

  /** Gives how many seeds are in sync. */
  async attempt(options: SyncOptions): Promise<number> {
    const writes = this.writes
    // Asked for by hand with nothing of ours waiting, a failure leaves nothing "saved locally only".
    const waiting = ['local', 'announcing'].includes(this.state.value.type)
    const settle = (state: Announcement) => {
      if (waiting && writes === this.writes) this.state.value = state
    }
    settle({ type: 'announcing' })
    try {
      const { seeds } = await sync(this.rad, this.rid, 'announce', options)
      if (seeds > 0 && writes === this.writes) await this.mark.clear()
      settle(seeds > 0 ? { type: 'announced', seeds } : { type: 'local', cause: 'no-seed' })
      this.behind.value = seeds === 0
      return seeds
    } catch (error) {
      if (failedWith(error, 'node-stopped')) settle({ type: 'local', cause: 'node-stopped' })
      else settle({ type: 'local', cause: 'error', reason: messageOf(error) })
      throw error
    }
  }

  dispose(): void {
    this.arrivals.dispose()
    this.abort.abort()
  }
}
