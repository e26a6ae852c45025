import { shallowRef } from '@vue/reactivity'
import { failedWith, messageOf } from '../model/failure'
import { shortNid } from '../model/ids'
import type { Announcement } from '../model/network/announcement'
import { seedStatuses, type SeedStatus } from '../radicle/node'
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
  /** How many calls of `asOne` are running, and whether a write waits for them. */
  private readonly held = { by: 0, hasWrite: false }

  readonly announce = coalesce(async () => {
    await this.attempt({ signal: this.abort.signal }).catch(() => undefined)
  })

  /** A peer may have fetched the writes by itself, and would then not answer an announcement of them. */
  private readonly resume = coalesce(async () => {
    const writes = this.writes
    const seeds = await this.seedsInSync().catch(() => 0)
    if (seeds > 0) await this.settle(writes, { type: 'announced', seeds })
    else if (this.isWaiting) void this.announce()
  })

  constructor(
    private readonly rad: Rad,
    private readonly rid: string,
    private readonly mark: UnannouncedMark,
    node: LocalNode,
    /** The other peers who may have a private repository. Undefined for a public one. */
    private readonly audience: () => readonly string[] | undefined,
    private readonly othersHaveWritten: () => boolean,
  ) {
    if (mark.exists()) this.state.value = { type: 'local', cause: 'node-stopped' }
    this.arrivals = onChange(
      () => node.seedArrivals.value,
      () => {
        if (node.running.value && this.isWaiting) void this.resume()
      },
    )
  }

  /** Whether no seed has this device's latest writes, including those made outside the editor. */
  get isBehind(): boolean {
    return this.state.value.type === 'local' || this.behind.value
  }

  /** Asks the node what the seeds hold. */
  readonly compareWithSeeds = coalesce(async () => {
    this.behind.value = (await this.seedsInSync().catch(() => undefined)) === 0
  })

  async noteWrite(): Promise<void> {
    this.writes++
    this.state.value = { type: 'announcing' }
    await this.mark.set()
    if (this.held.by > 0) this.held.hasWrite = true
    else void this.announce()
  }

  /** Announces the task's writes once, when it ends. If the window dies first, the mark has them announced later. */
  async asOne<T>(task: () => Promise<T>): Promise<T> {
    this.held.by++
    try {
      return await task()
    } finally {
      if (--this.held.by === 0 && this.held.hasWrite) {
        this.held.hasWrite = false
        void this.announce()
      }
    }
  }

  /** Gives how many seeds are in sync. */
  async attempt(options: SyncOptions): Promise<number> {
    const writes = this.writes
    if (this.isWaiting) this.state.value = { type: 'announcing' }
    try {
      const said = await sync(this.rad, this.rid, 'announce', options)
      // For a private repository rad counts only those who fetch while it waits, and not those who have it already.
      const seeds = this.audience() && !said.nothingOfOurs ? await this.seedsInSync() : said.seeds
      await this.settle(
        writes,
        seeds > 0 ? { type: 'announced', seeds } : { type: 'local', cause: await this.whyNoSeed() },
      )
      this.behind.value = seeds === 0
      return seeds
    } catch (error) {
      if (failedWith(error, 'node-stopped')) await this.settle(writes, { type: 'local', cause: 'node-stopped' })
      else await this.settle(writes, { type: 'local', cause: 'error', reason: messageOf(error) })
      throw error
    }
  }

  dispose(): void {
    this.arrivals.dispose()
    this.abort.abort()
  }

  private get isWaiting(): boolean {
    return ['local', 'announcing'].includes(this.state.value.type)
  }

  /** The seeds that the node has heard from, less any that is no longer allowed. */
  private async seeds(): Promise<SeedStatus[]> {
    const audience = this.audience()?.map(shortNid)
    return (await seedStatuses(this.rad, this.rid)).filter(({ nid }) => audience?.includes(nid) ?? true)
  }

  private async seedsInSync(): Promise<number> {
    return (await this.seeds()).filter(({ inSync }) => inSync).length
  }

  private async whyNoSeed(): Promise<'no-seed' | 'nobody-allowed' | 'not-cloned'> {
    const audience = this.audience()
    if (audience?.length === 0) return 'nobody-allowed'
    const isOnlyHere = audience && !this.othersHaveWritten() && (await this.seeds()).length === 0
    return isOnlyHere ? 'not-cloned' : 'no-seed'
  }

  /** `writes` is how many there had been when the answer was asked for. */
  private async settle(writes: number, state: Announcement): Promise<void> {
    if (writes !== this.writes) return
    // With nothing of ours waiting, a failure leaves nothing "saved locally only".
    if (this.isWaiting || (state.type === 'announced' && this.state.value.type === 'announced'))
      this.state.value = state
    if (state.type !== 'announced') return
    this.behind.value = false
    await this.mark.clear()
  }
}
