import { randomUUID } from 'node:crypto'
import { descriptionOf, type Cob, type CobRef } from '../model/cobs/cob'
import { hasReacted } from '../model/cobs/discussion'
import { failedWith, Failure } from '../model/failure'
import { reactToDescription } from '../radicle/actions'
import { repairCache } from '../radicle/cobs'
import { pastStaleLock } from '../radicle/storage/own'
import { findUpdate, ownTip, writeUpdate, type Update } from '../radicle/update'
import type { Repository } from '../state/repository'
import type { Env } from '../system/runner'

/** How long rad may take over one write. Each timeout makes the next try four times as patient. */
export class Patience {
  private timeoutMs: number

  constructor(private readonly firstTimeoutMs = 30_000) {
    this.timeoutMs = firstTimeoutMs
  }

  async run(write: (timeoutMs: number) => Promise<void>): Promise<void> {
    try {
      await write(this.timeoutMs)
      this.timeoutMs = this.firstTimeoutMs
    } catch (error) {
      if (failedWith(error, 'timeout')) this.timeoutMs = Math.min(this.timeoutMs * 4, 240_000)
      throw error
    }
  }
}

/** The right to write to one repository, for as long as its lock is held. */
export class Writer {
  constructor(
    readonly repository: Repository,
    readonly signing: Env,
    private readonly patience: Patience,
    private readonly lockLost: AbortSignal,
  ) {}

  /** Reads storage again. No write may rest on a read that failed. */
  async refresh(): Promise<void> {
    const { reader } = this.repository
    await reader.refresh()
    if (reader.fault.value !== undefined) throw new Failure('unreadable', reader.fault.value)
  }

  /** The object as storage has it now. */
  async current(ref: CobRef): Promise<Cob> {
    const { repository } = this
    if (ref.kind === 'issue') await repository.reader.loadIssues()
    await this.refresh()
    await repository.store(ref.kind).hurry(ref.id)
    const problem = repository.store(ref.kind).problem.value
    if (problem !== undefined) throw new Failure('unreadable', problem)
    return repository.require(ref)
  }

  /** Runs rad, and gives what `find` then sees in storage. rad can fail after storing a change, and succeed without. */
  async store<T>(write: () => Promise<unknown>, find: () => Promise<T | undefined>): Promise<T> {
    this.lockLost.throwIfAborted()
    const failure = await pastStaleLock(this.repository.storage, write).then(
      () => undefined,
      (error: unknown) => ({ error }),
    )
    await this.refresh()
    const found = await find()
    if (found !== undefined) return found
    throw failure ? failure.error : new Failure('rejected', 'rad reported success, but the change is not in storage.')
  }

  /** The entry that was written with this token. */
  find(ref: CobRef, token: string): Promise<string | undefined> {
    return findUpdate(this.repository.storage, this.repository.profile.nid, ref, token)
  }

  /** Adds one entry, and gives its id. */
  update(ref: CobRef, update: Update): Promise<string> {
    const { rad } = this.repository.profile
    const write = (timeoutMs: number) => writeUpdate(rad, ref, update, { env: this.signing, timeoutMs })
    return this.store(
      () => this.patience.run(write),
      () => this.find(ref, update.token),
    )
  }

  /** False when rad died between storing an entry and signing its ref, which keeps the entry from every peer. */
  async isSigned(ref: CobRef): Promise<boolean> {
    const { storage, refs, profile } = this.repository
    return refs.objects[ref.kind].get(ref.id)?.get(profile.nid) === (await ownTip(storage, profile.nid, ref))
  }

  /** Signs one's refs, through an update that changes nothing. */
  async sign(ref: CobRef): Promise<void> {
    const { profile } = this.repository
    const store = this.repository.store(ref.kind)
    await repairCache(profile.rad, ref.rid, ref.kind, ref.id)
    await store.update([ref.id])
    const cob = store.get(ref.id)
    const reacted = cob !== undefined && hasReacted(descriptionOf(cob), '👀', profile.nid)
    await this.update(ref, { actions: [reactToDescription(ref, '👀', reacted)], token: randomUUID() })
    if (!(await this.isSigned(ref))) throw new Failure('rejected', 'The change is stored, but rad could not sign it.')
  }
}
