import { shallowRef, type Ref } from '@vue/reactivity'
import { messageOf } from '../model/failure'
import type { Log } from '../model/log'
import { controlSocket, listenToNode } from '../radicle/node'
import { policyFile, readPeerPolicies, type PeerPolicy } from '../radicle/policy'
import type { Rad } from '../radicle/rad'
import { FileWatch } from '../system/file-watch'
import { coalesce, disposeAll, type Disposable } from '../system/reactive'
import type { Scheduler } from '../system/scheduler'
import { BlockGuard } from './block-guard'

const burstMs = 250
const retryMs = 10_000
/** A starting node makes its socket a moment before it listens there, and nothing tells when it does. */
const knocksMs = [200, 1000, 4000]

/** The user's own node: whether it runs, and whom it follows. */
export class LocalNode {
  /** Undefined until known. */
  readonly running = shallowRef<boolean>()
  /** Undefined until known. */
  readonly peers = shallowRef<readonly PeerPolicy[]>()
  /** Counts changes to what is followed or seeded. */
  readonly policyChanges = shallowRef(0)
  /** Counts the moments at which a seed may have come within reach. */
  readonly seedArrivals = shallowRef(0)
  /** Counts changes to connections, and to what seeds hold. */
  readonly networkChanges = shallowRef(0)
  readonly guard: BlockGuard
  /** As rad last listed them, where `peers` is also empty when rad could not be asked. */
  private blocked: string[] | undefined
  private connection: Disposable | undefined
  private knock: Disposable | undefined
  private readonly bursts = new Map<Ref<number>, Disposable>()
  private readonly retry: Disposable | undefined
  private readonly socketWatch: FileWatch
  private readonly policyWatch: FileWatch

  readonly refreshPolicies = coalesce(async () => {
    this.policyChanges.value++
    try {
      this.peers.value = await readPeerPolicies(this.rad)
      this.blocked = this.peers.value.flatMap(({ nid, blocked }) => (blocked && nid !== this.own ? nid : []))
    } catch (error) {
      this.log.warn(`Could not read whom the node follows: ${messageOf(error)}`)
      this.peers.value ??= []
    }
    await this.guard.checkAll()
  })

  constructor(
    private readonly rad: Rad,
    private readonly own: string,
    private readonly log: Log,
    private readonly scheduler: Scheduler,
    private readonly isOpen: (rid: string) => boolean,
  ) {
    this.guard = new BlockGuard(rad, log, () => this.blocked, isOpen)
    this.socketWatch = new FileWatch(scheduler, () => [controlSocket(rad)], this.reconnect, { watchAll: true })
    // Where the socket cannot be opened, its file may not show either.
    if (!rad.runner.platform.opensUnixSockets) {
      this.retry = scheduler.every(retryMs, () => {
        if (this.running.value === false) this.reconnect()
      })
    }
    this.policyWatch = new FileWatch(
      scheduler,
      () => [policyFile(rad.home), `${policyFile(rad.home)}-wal`],
      this.refreshPolicies,
      { watchAll: true },
    )
  }

  readonly reconnect = (): void => {
    this.connect(this.rad.runner.platform.opensUnixSockets ? knocksMs : [])
  }

  dispose(): void {
    disposeAll([this.socketWatch, this.policyWatch, ...this.bursts.values()])
    for (const part of [this.connection, this.knock, this.retry]) part?.dispose()
  }

  private connect([waitMs, ...later]: readonly number[]): void {
    this.connection?.dispose()
    this.knock?.dispose()
    this.connection = listenToNode(this.rad, {
      onOpen: () => {
        this.running.value = true
        this.seedArrivals.value++
      },
      onEvent: (type, rid) => {
        // A fetch can bring a new repository, a blocked peer's signed refs, or other delegates.
        if (rid !== undefined && ['refsFetched', 'localRefsAnnounced'].includes(type)) void this.guard.check(rid)
        // Most events are gossip about repositories that are not open here.
        if (rid !== undefined && !this.isOpen(rid)) return
        if (['peerConnected', 'seedDiscovered', 'refsSynced'].includes(type)) this.note(this.seedArrivals)
        if (/^(peer|seed|refsSynced|localRefs)/.test(type)) this.note(this.networkChanges)
      },
      onClose: () => {
        this.running.value = false
        if (waitMs === undefined) return
        this.knock = this.scheduler.after(waitMs, () => {
          this.connect(later)
        })
      },
    })
  }

  /** Counts a burst of events as one. */
  private note(counter: Ref<number>): void {
    if (this.bursts.has(counter)) return
    const count = () => {
      this.bursts.delete(counter)
      counter.value++
    }
    this.bursts.set(counter, this.scheduler.after(burstMs, count))
  }
}
