import { shallowRef } from '@vue/reactivity'
import { messageOf } from '../model/failure'
import type { Log } from '../model/log'
import { controlSocket, listenToNode } from '../radicle/node'
import { policyFile, readPeerPolicies, type PeerPolicy } from '../radicle/policy'
import type { Rad } from '../radicle/rad'
import { FileWatch } from '../system/file-watch'
import { coalesce, disposeAll, type Disposable } from '../system/reactive'
import type { Scheduler } from '../system/scheduler'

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
  private connection: Disposable | undefined
  private readonly socketWatch: FileWatch
  private readonly policyWatch: FileWatch

  readonly refreshPolicies = coalesce(async () => {
    this.policyChanges.value++
    await this.firstRows
    this.peers.value = await readPeerPolicies(this.rad).catch((error: unknown) => {
      this.log.warn(`Could not read whom the node follows: ${messageOf(error)}`)
      return this.peers.value ?? []
    })
  })

  constructor(
    private readonly rad: Rad,
    private readonly log: Log,
    scheduler: Scheduler,
    /** rad is not asked before this resolves, so as not to hold up the patches. */
    private readonly firstRows: Promise<void>,
  ) {
    this.socketWatch = new FileWatch(scheduler, () => [controlSocket(rad)], this.reconnect)
    this.policyWatch = new FileWatch(
      scheduler,
      () => [policyFile(rad.home), `${policyFile(rad.home)}-wal`],
      this.refreshPolicies,
    )
  }

  readonly reconnect = (): void => {
    this.connection?.dispose()
    this.connection = listenToNode(this.rad, {
      onOpen: () => {
        this.running.value = true
        this.seedArrivals.value++
      },
      onEvent: (type) => {
        if (['peerConnected', 'seedDiscovered', 'refsSynced'].includes(type)) this.seedArrivals.value++
        if (/^(peer|seed|refsSynced|localRefs)/.test(type)) this.networkChanges.value++
      },
      onClose: () => (this.running.value = false),
    })
  }

  dispose(): void {
    disposeAll([this.socketWatch, this.policyWatch])
    this.connection?.dispose()
  }
}
