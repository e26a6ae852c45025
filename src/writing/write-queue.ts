import { randomUUID } from 'node:crypto'
import pLimit, { type LimitFunction } from 'p-limit'
import { descriptionOf, findPost, type Cob, type CobRef } from '../model/cobs/cob'
import { hasReacted } from '../model/cobs/discussion'
import { failedWith, Failure } from '../model/failure'
import type { Log } from '../model/log'
import { react } from '../radicle/actions'
import { findUpdate, ownTip, writeUpdate, type Update } from '../radicle/update'
import type { Repository } from '../state/repository'
import type { Env } from '../system/runner'
import type { Scheduler } from '../system/scheduler'
import { withWriteLock } from '../system/write-lock'
import type { Signer } from './signer'

/** The right to write to one repository, for as long as a task runs. */
export interface Writer {
  repository: Repository
  signing: Env
  /** The object as storage has it now. */
  current(ref: CobRef): Promise<Cob>
  /** Stores an update once, however often it is tried with the same token, and reads it back. Gives the entry's id. */
  write(ref: CobRef, update: Omit<Update, 'token'> & { token?: string }): Promise<string>
}

const writeTimeoutMs = 30_000

/** Lets writes through one at a time for each repository, and has them announced afterwards. */
export class WriteQueue {
  private readonly queues = new Map<string, LimitFunction>()
  private timeoutMs: number

  constructor(
    private readonly signer: Signer,
    private readonly context: { log: Log; scheduler: Scheduler },
    private readonly firstTimeoutMs = writeTimeoutMs,
  ) {
    this.timeoutMs = firstTimeoutMs
  }

  async run<T>(repository: Repository, task: (writer: Writer) => Promise<T>): Promise<T> {
    const { rid, profile, refs, announcer } = repository
    const signing = await this.signer.unlock(profile)
    const queue = this.queues.get(rid) ?? pLimit(1)
    this.queues.set(rid, queue)
    const writer: Writer = {
      repository,
      signing,
      current: (ref) => this.current(repository, ref),
      write: (ref, update) => this.write(writer, ref, { ...update, token: update.token ?? randomUUID() }),
    }
    return queue(() =>
      withWriteLock(profile.rad.home, rid, this.context, async () => {
        await repository.reader.refresh()
        const before = refs.heads.get(profile.nid)
        try {
          return await task(writer)
        } finally {
          await repository.reader.refresh()
          if (refs.heads.get(profile.nid) !== before) await announcer.noteWrite()
        }
      }),
    )
  }

  private async current(repository: Repository, ref: CobRef): Promise<Cob> {
    await (ref.kind === 'issue' ? repository.reader.loadIssues() : undefined)
    await repository.reader.refresh()
    await repository.store(ref.kind).hurry(ref.id)
    const problem = repository.store(ref.kind).problem.value
    if (problem !== undefined) throw new Failure('unreadable', problem)
    return repository.require(ref)
  }

  private async write(writer: Writer, ref: CobRef, update: Update): Promise<string> {
    const { repository } = writer
    const { storage, profile, refs } = repository
    const find = () => findUpdate(storage, profile.nid, ref, update.token)
    let entry = await find()
    if (entry === undefined) {
      // rad can fail after storing the entry, and succeed without. Storage has the truth.
      const failure = await this.attempt(writer, ref, update).then(
        () => undefined,
        (error: unknown) => ({ error }),
      )
      entry = await find()
      if (entry === undefined) {
        throw failure
          ? failure.error
          : new Failure('rejected', 'rad reported success, but the change is not in storage.')
      }
    }

    await repository.reader.refresh()
    if (refs.objects[ref.kind].get(ref.id)?.get(profile.nid) !== (await ownTip(storage, profile.nid, ref))) {
      await this.signAgain(writer, ref)
    }
    const cob = await writer.current(ref)
    if (cob.kind === 'patch' && !cob.timeline.includes(entry)) {
      throw new Failure('rejected', 'The change was stored, but Radicle did not apply it.')
    }
    return entry
  }

  /** Each timeout makes the next try four times as patient. */
  private async attempt({ repository, signing }: Writer, ref: CobRef, update: Update): Promise<void> {
    try {
      await writeUpdate(repository.profile.rad, ref, update, { env: signing, timeoutMs: this.timeoutMs })
      this.timeoutMs = this.firstTimeoutMs
    } catch (error) {
      if (failedWith(error, 'timeout')) this.timeoutMs = Math.min(this.timeoutMs * 4, 240_000)
      throw error
    }
  }

  /** rad died between storing an entry and signing its ref. An update that changes nothing signs it. */
  private async signAgain(writer: Writer, ref: CobRef): Promise<void> {
    await writer.repository.store(ref.kind).update([ref.id], true)
    const cob = await writer.current(ref)
    const description = findPost(cob, cob.id)
    if (!description) return
    const unchanged = react(description, '👀', hasReacted(descriptionOf(cob), '👀', writer.repository.profile.nid))
    await this.attempt(writer, ref, { actions: [unchanged], token: randomUUID() })
  }
}
