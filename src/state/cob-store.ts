import { computed, shallowReactive, shallowRef, triggerRef } from '@vue/reactivity'
import pLimit from 'p-limit'
import { byRecentActivity, type CobKind, type CobOf } from '../model/cobs/cob'
import { messageOf } from '../model/failure'
import { repairCache, showCobs } from '../radicle/cobs'
import type { Tips } from '../radicle/storage/signed-refs'
import type { DeletedMarks } from '../saved/deleted'
import { CacheCheck, type CobSource } from './cache-check'

const firstBatch = 60
const batchSize = 500
/** rad stops at each object that it lacks, so with more than this many it pays to ask why before reading on. */
const patience = 8

/** Why an object was not read. `untried` ones came after too many others that failed. */
type Unread = Map<string, { type: 'missing' | 'untried' | 'faulty'; problem: string }>

/** The patches, or the issues, of one repository, as rad lists them once its cache has caught up with storage. */
export class CobStore<K extends CobKind> {
  readonly loaded = shallowRef(false)
  /** Why rad could not be asked at all. What was read before stays. */
  readonly problem = shallowRef<string>()
  readonly all = computed(() => [...this.cobs.value.values()].sort(byRecentActivity))
  /** The reason, by id. */
  readonly unreadable = shallowRef<ReadonlyMap<string, string>>(new Map())
  /** Deleted on this device, and still held by other peers. */
  readonly deleted = shallowReactive(new Set<string>())
  private readonly cobs = shallowRef(new Map<string, CobOf<K>>())
  private readonly digests = new Map<string, string>()
  /** To be read again: an earlier try failed, or a fetch had not written all of them. */
  private readonly stale = new Set<string>()
  /** The tips that each was last rebuilt for. An entry that Radicle refuses never shows, however often that is done. */
  private readonly rebuiltFor = new Map<string, string>()
  private readonly tips: ReadonlyMap<string, Tips>
  private readonly check: CacheCheck
  private readonly openedAt = Date.now()
  private queue: Promise<void>

  constructor(
    readonly kind: K,
    private readonly source: CobSource,
    private readonly marks: DeletedMarks,
    /** Gives a truer version of one, where rad's own is not the whole story. */
    private readonly amend?: (cob: CobOf<K>) => Promise<CobOf<K>> | undefined,
  ) {
    this.tips = source.refs.objects[kind]
    this.check = new CacheCheck(kind, source)
    this.queue = marks.read().then((ids) => {
      for (const id of ids) this.deleted.add(id)
    })
  }

  /** Whether there is something to show, or reading has ended without. */
  get hasRows(): boolean {
    return this.loaded.value || this.cobs.value.size > 0
  }

  /** Whether the signed refs list something that has not been read yet. */
  get isWaiting(): boolean {
    return this.stale.size > 0
  }

  get(id: string): CobOf<K> | undefined {
    return this.cobs.value.get(id)
  }

  /** Rereads these, and any that are stale. `repair` distrusts rad's cache of them. */
  update(ids: Iterable<string>, repair = false): Promise<void> {
    const asked = [...ids]
    return this.inTurn(async () => {
      for (const id of asked) this.stale.add(id)
      await this.reread([...this.stale], repair)
      if (!repair) return
      // Only now is it known which have been deleted.
      const listed = asked.filter((id) => this.tips.has(id) && !this.deleted.has(id))
      await this.rebuild(listed)
      await this.reread(listed, true)
    })
  }

  /** Does not leave it to a fetch that is under way to bring this one up to date. */
  async hurry(id: string): Promise<void> {
    if (this.stale.has(id)) await this.inTurn(() => this.reread([id], true))
  }

  /** Takes over whatever changed in rad's cache alone. */
  compare(): Promise<void> {
    return this.inTurn(async () => {
      const ids = [...this.tips.keys()].filter((id) => this.digests.has(id) || this.deleted.has(id))
      const before = new Map(this.digests)
      const unread = await this.readListed(ids, before)
      const differing = ids.filter((id) => unread.has(id) || before.get(id) !== this.digests.get(id))
      await this.reread([...new Set([...this.stale, ...differing])], false)
    })
  }

  restore(id: string): Promise<void> {
    return this.inTurn(async () => {
      await this.rebuild([id])
      await this.reread([id], true)
    })
  }

  private inTurn(task: () => Promise<void>): Promise<void> {
    return (this.queue = this.queue.then(async () => {
      try {
        await task()
        this.problem.value = undefined
      } catch (error) {
        this.problem.value = messageOf(error)
      }
      this.loaded.value = true
    }))
  }

  private async reread(ids: readonly string[], urgent: boolean): Promise<void> {
    const present = ids.filter((id) => this.tips.has(id))
    for (const id of ids) if (!this.tips.has(id)) this.drop(id)
    const unread = await this.readListed(present)
    const behind = () => this.check.behind(present.flatMap((id) => (unread.has(id) ? [] : (this.get(id) ?? []))))
    let waiting = [...unread.keys(), ...(await behind())]
    let failed: Unread = new Map()
    if (waiting.length > 0 && (urgent || !(await this.check.isFetching()))) {
      await this.leaveOutDeleted(unread)
      const arrivals = await this.check.arrivals([...unread.keys(), ...(await behind())])
      const wrong = [...arrivals]
        .filter(([id, { tips }]) => tips.length > 0 && (unread.has(id) || this.rebuiltFor.get(id) !== tips.join()))
        .map(([id]) => id)
      await this.rebuild(wrong)
      failed = await this.read(wrong, Infinity)
      for (const id of wrong) this.rebuiltFor.set(id, arrivals.get(id)?.tips.join() ?? '')
      waiting = [...arrivals].filter(([, { complete }]) => !complete).map(([id]) => id)
    }

    const problems = new Map(this.unreadable.value)
    for (const id of ids) {
      problems.delete(id)
      this.stale.delete(id)
    }
    for (const id of waiting) this.stale.add(id)
    for (const [id, { problem }] of failed) {
      problems.set(id, problem)
      this.drop(id)
    }
    if (problems.size + this.unreadable.value.size > 0) this.unreadable.value = problems
  }

  /** Takes those that were deleted out of `unread`, and remembers them. */
  private async leaveOutDeleted(unread: Unread): Promise<void> {
    const ofType = (...types: string[]) => [...unread].filter(([, why]) => types.includes(why.type)).map(([id]) => id)
    const seenAt = (id: string) => (this.digests.has(id) ? this.openedAt : undefined)
    const arrivals = await this.check.arrivals(ofType('missing', 'untried'))
    const arrived = [...arrivals].filter(([, { tips }]) => tips.length > 0).map(([id]) => id)
    const deletedIfMissing = await this.check.deleted(arrived, seenAt)
    // With nothing of the repository in the cache, the rest need not be tried one by one.
    if (deletedIfMissing.size > 0 || this.deleted.size > 0 || !this.isMost(unread.size)) {
      const untried = ofType('untried')
      for (const id of untried) unread.delete(id)
      for (const [id, why] of await this.read(untried, Infinity)) unread.set(id, why)
    }
    for (const id of ofType('missing').filter((missing) => deletedIfMissing.has(missing))) {
      unread.delete(id)
      this.drop(id)
      this.deleted.add(id)
      await this.marks.set(id)
    }
  }

  /** Reads these, and gives those that were not read and are not known as deleted. */
  private async readListed(ids: readonly string[], known?: ReadonlyMap<string, string>): Promise<Unread> {
    const deleted = ids.filter((id) => this.deleted.has(id))
    const others = ids.filter((id) => !this.deleted.has(id))
    const unread = await this.read(others, patience, known)
    // rad itself brings one back when a peer adds to it, or when its cache is rebuilt.
    const absent = await this.read(deleted, patience)
    for (const id of deleted.filter((found) => !absent.has(found))) {
      this.deleted.delete(id)
      await this.marks.clear(id)
    }
    return unread
  }

  /** After `most` failures the rest is not tried. One whose digest is `known` is left as it is. */
  private async read(ids: readonly string[], most: number, known?: ReadonlyMap<string, string>): Promise<Unread> {
    const { rad, rid } = this.source
    const unread: Unread = new Map()
    let changes = 0
    const readBatch = async (batch: readonly string[]) => {
      let rest = batch
      while (rest.length > 0 && unread.size <= most) {
        const shown = await showCobs(rad, rid, this.kind, rest, known)
        for (const item of shown) {
          if ('problem' in item)
            unread.set(item.id, { type: item.missing ? 'missing' : 'faulty', problem: item.problem })
          else if (item.cob) {
            const amending = this.amend?.(item.cob)
            this.cobs.value.set(item.id, amending ? await amending : item.cob)
            this.digests.set(item.id, item.digest)
            changes++
          }
        }
        rest = rest.slice(shown.length)
      }
      for (const id of rest) unread.set(id, { type: 'untried', problem: 'Not read yet.' })
    }
    const publish = () => {
      if (changes > 0) triggerRef(this.cobs)
      changes = 0
    }
    // On a first load the list is drawn twice: with its first rows, and whole.
    await readBatch(ids.slice(0, firstBatch)).finally(publish)
    const size = Math.min(batchSize, Math.ceil((ids.length - firstBatch) / 2))
    const batches: string[][] = []
    for (let at = firstBatch; at < ids.length; at += size) batches.push(ids.slice(at, at + size))
    const limit = pLimit(2)
    await limit.map(batches, readBatch).finally(() => {
      limit.clearQueue()
      publish()
    })
    return unread
  }

  private drop(id: string): void {
    this.digests.delete(id)
    if (this.cobs.value.delete(id)) triggerRef(this.cobs)
  }

  private isMost(amount: number): boolean {
    return amount > patience && amount > this.tips.size / 2
  }

  /** Rebuilding all of the cache in one go is far quicker, but would bring back what was deleted. */
  private async rebuild(ids: readonly string[]): Promise<void> {
    const { rad, rid } = this.source
    const whole = this.isMost(ids.length) && this.deleted.size === 0
    for (const id of whole ? [undefined] : ids) await repairCache(rad, rid, this.kind, id)
  }
}
