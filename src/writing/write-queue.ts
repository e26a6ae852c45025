import { shallowRef } from '@vue/reactivity'
import pLimit, { type LimitFunction } from 'p-limit'
import type { Log } from '../model/log'
import type { Operation } from '../model/operations/operation'
import type { Attachments } from '../saved/attachments'
import type { Drafts } from '../saved/drafts'
import type { SavedOperations } from '../saved/operations'
import type { Repository } from '../state/repository'
import type { Env } from '../system/runner'
import type { Scheduler } from '../system/scheduler'
import { withWriteLock } from '../system/write-lock'
import type { Signer } from './signer'
import { Patience, Writer } from './writer'

export interface WriteContext {
  log: Log
  scheduler: Scheduler
  drafts: Drafts
  attachments: Attachments
  operations: SavedOperations
}

/** Lets writes through one at a time for each repository, across windows too. */
export class WriteQueue {
  /** The operations that were still saved when this window last held their repository's lock, so nobody is running them. */
  readonly unfinished = shallowRef<readonly Operation[]>([])
  private readonly queues = new Map<string, LimitFunction>()
  private readonly patience: Patience

  constructor(
    private readonly signer: Signer,
    readonly context: WriteContext,
    firstTimeoutMs?: number,
  ) {
    this.patience = new Patience(firstTimeoutMs)
  }

  unlock(repository: Repository): Promise<Env> {
    return this.signer.unlock(repository.profile)
  }

  /** Whether this window is writing to it, and so will list its unfinished operations afterwards. */
  isHolding({ rid }: Repository): boolean {
    return (this.queues.get(rid)?.activeCount ?? 0) > 0
  }

  /** Holds the lock. With no `signing`, the task can only look. */
  hold<T>(repository: Repository, signing: Env, task: (writer: Writer) => Promise<T>): Promise<T> {
    const { rid, profile } = repository
    const queue = this.queues.get(rid) ?? pLimit(1)
    this.queues.set(rid, queue)
    return queue(() =>
      withWriteLock(profile.rad.home, rid, this.context, async (lost) => {
        const writer = new Writer(repository, signing, this.patience, lost)
        try {
          await writer.refresh()
          return await task(writer)
        } finally {
          await this.listUnfinished(repository)
        }
      }),
    )
  }

  async savedFor({ rid, profile }: Repository): Promise<Operation[]> {
    return (await this.context.operations.read()).filter((saved) => saved.rid === rid && saved.nid === profile.nid)
  }

  private async listUnfinished(repository: Repository): Promise<void> {
    const own = await this.savedFor(repository).catch(() => [])
    const all = [...this.unfinished.value.filter(({ rid }) => rid !== repository.rid), ...own]
    if (JSON.stringify(all) !== JSON.stringify(this.unfinished.value)) this.unfinished.value = all
  }
}
