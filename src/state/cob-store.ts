import { computed, shallowRef, triggerRef } from '@vue/reactivity'
import pLimit from 'p-limit'
import { byRecentActivity, type CobKind, type CobOf } from '../model/cobs/cob'
import { messageOf } from '../model/failure'
import { repairCache, showCobs, type Unshown } from '../radicle/cobs'
import { rejoinThreads } from '../radicle/storage/deleted-comments'
import type { Tips } from '../radicle/storage/signed-refs'
import type { DeletedMarks } from '../saved/deleted'
import { CacheCheck, type CobSource } from './cache-check'
import { Gaps, type Opening } from './gaps'

const firstBatch = 60
const batchSize = 500
/** rad stops at each object that it lacks, so with more than this many it pays to ask why before reading on. */
const patience = 8

/** Why an object was not read. `untried` ones came after too many that were missing. */
type Unread = Map<string, { why: Unshown['why'] | 'untried'; problem: string }>

/** The patches, or the issues, of one repository, as rad lists them once its cache has caught up with storage. */
export class CobStore<K extends CobKind> {
  readonly loaded = shallowRef(false)
  /** Why rad could not be asked at all. What was read before stays. */
  readonly problem = shallowRef<string>()
  readonly all = computed(() => [...this.cobs.value.values()].sort(byRecentActivity))
  /** The reason, by id. */
  readonly unreadable = shallowRef<ReadonlyMap<string, string>>(new Map())
  /** Deleted by the person, in the editor. Reactive. */
  readonly deleted: ReadonlySet<string>
  /** In storage, and left out by rad for no known reason. Reactive. */
  readonly missing: ReadonlyMap<string, Opening>
  private readonly cobs = shallowRef(new Map<string, CobOf<K>>())
  private readonly digests = new Map<string, string>()
  /** In bytes, as rad's cache had them. */
  private readonly sizes = new Map<string, number>()
  /** To be read again: an earlier try failed, or a fetch had not written all of them. */
  private readonly stale = new Set<string>()
  /** The tips that each was last rebuilt for. An entry that Radicle refuses never shows, however often that is done. */
  private readonly rebuiltFor = new Map<string, string>()
  /** The tips at which each proved unreadable. It is not asked for again until they move. */
  private readonly failedAt = new Map<string, string>()
  private readonly tips: ReadonlyMap<string, Tips>
  private readonly check: CacheCheck
  private readonly gaps: Gaps
  private queue: Promise<void>

  constructor(
    readonly kind: K,
    private readonly source: CobSource,
    marks: DeletedMarks,
    /** Gives a truer version of one, where rad's own is not the whole story. */
    private readonly amend?: (cob: CobOf<K>) => Promise<CobOf<K>> | undefined,
  ) {
    this.tips = source.refs.objects[kind]
    this.check = new CacheCheck(kind, source)
    this.gaps = new Gaps(kind, source, this.check, marks)
    this.deleted = this.gaps.deleted
    this.missing = this.gaps.missing
    this.queue = this.gaps.reload()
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
    return this.inTurn(asked, async () => {
      this.gaps.noteTips(asked)
      if (repair) for (const id of asked) this.failedAt.delete(id)
      await this.reread([...this.stale], repair)
      if (!repair) return
      // Only now is it known which have been deleted.
      const listed = asked.filter((id) => this.get(id))
      await this.rebuild(listed)
      await this.reread(listed, true)
    })
  }

  /** Rereads all, even those that proved unreadable. */
  updateAll(): Promise<void> {
    this.failedAt.clear()
    return this.update(this.tips.keys())
  }

  /** Does not leave it to a fetch that is under way to bring this one up to date. */
  async hurry(id: string): Promise<void> {
    if (this.stale.has(id)) await this.inTurn([], () => this.reread([id], true))
  }

  /** Takes over whatever changed in rad's cache alone. */
  compare(): Promise<void> {
    return this.inTurn([], async () => {
      await this.gaps.reload()
      const sizes = await this.source.databases.cachedSizes(this.source.rid, this.kind)
      const ids = [...this.tips.keys()].filter(
        (id) => !this.isSettled(id) && (!sizes || sizes.get(id) !== this.sizes.get(id)),
      )
      const before = new Map(this.digests)
      const unread = await this.read(ids, patience, before)
      for (const id of ids) {
        if (unread.has(id) ? !this.missing.has(id) : before.get(id) !== this.digests.get(id)) this.stale.add(id)
        // A newer rad prints more than an older one has cached.
        const size = sizes?.get(id)
        if (size !== undefined && !unread.has(id)) this.sizes.set(id, size)
      }
      for (const id of this.deleted) if (this.get(id) || this.unreadable.value.has(id)) this.stale.add(id)
      await this.reread([...this.stale], false)
    })
  }

  /** Call it once rad has deleted them. */
  markDeleted(...ids: string[]): Promise<void> {
    return this.inTurn(ids, async () => {
      for (const id of ids) await this.gaps.noteDeleted(id)
      await this.reread(ids, true)
    })
  }

  /** Lists deleted or missing ones again. */
  restore(...ids: string[]): Promise<void> {
    return this.inTurn(ids, async () => {
      for (const id of ids) await this.gaps.noteWanted(id)
      for (const id of ids) this.failedAt.delete(id)
      await this.reread(ids, true)
    })
  }

  /** The `stale` ones are tried again if the task fails. */
  private inTurn(stale: readonly string[], task: () => Promise<void>): Promise<void> {
    return (this.queue = this.queue.then(async () => {
      try {
        for (const id of [...stale, ...(await this.gaps.lostWithCache())]) this.stale.add(id)
        await task()
        this.problem.value = undefined
      } catch (error) {
        this.problem.value = messageOf(error)
      }
      this.loaded.value = true
    }))
  }

  private async reread(ids: readonly string[], urgent: boolean): Promise<void> {
    const problems = new Map(this.unreadable.value)
    const present = ids.filter((id) => this.tips.has(id) && !this.isSettled(id))
    for (const id of ids) if (!this.tips.has(id)) this.gaps.missing.delete(id)
    for (const id of ids.filter((gone) => !this.tips.has(gone) || this.gaps.staysDeleted(gone))) {
      this.drop(id)
      problems.delete(id)
    }
    const tipsAsked = new Map(present.map((id) => [id, this.tips.get(id)]))
    const unread = await this.read(present, patience)
    const behind = () => this.check.behind(present.flatMap((id) => (unread.has(id) ? [] : (this.get(id) ?? []))))
    let waiting = [...unread.keys(), ...(await behind())]
    let failed: Unread = new Map()
    if (waiting.length > 0 && (urgent || !(await this.check.isFetching()))) {
      const leftOut = await this.leaveOutUnexplained(unread)
      const arrivals = await this.check.arrivals([...unread.keys(), ...(await behind())])
      const wrong = [...arrivals]
        .filter(([id, { tips }]) => tips.length > 0 && (unread.has(id) || this.rebuiltFor.get(id) !== tips.join()))
        .map(([id]) => id)
      failed = await this.mend(wrong, unread)
      for (const id of wrong) this.rebuiltFor.set(id, arrivals.get(id)?.tips.join() ?? '')
      const isFinal = (id: string) => arrivals.get(id)?.complete === true || failed.get(id)?.why === 'unprintable'
      for (const id of failed.keys()) if (isFinal(id)) this.failedAt.set(id, keyOf(tipsAsked.get(id)))
      waiting = [...leftOut.arriving, ...[...arrivals.keys()].filter((id) => !isFinal(id))]
    }

    for (const id of present) problems.delete(id)
    for (const id of ids) this.stale.delete(id)
    for (const id of waiting) this.stale.add(id)
    for (const [id, { why, problem }] of failed) {
      problems.set(id, problem)
      this.drop(id)
      if (why === 'missing') await this.gaps.noteUnreadable(id)
    }
    if (problems.size + this.unreadable.value.size > 0) this.unreadable.value = problems
  }

  /** Takes those that may have been deleted out of `unread`. */
  private async leaveOutUnexplained(unread: Unread): Promise<{ arriving: string[] }> {
    const those = (...whys: string[]) => [...unread].filter(([, { why }]) => whys.includes(why)).map(([id]) => id)
    const arrivals = await this.check.arrivals(those('missing', 'untried'))
    const arrived = [...arrivals].filter(([, { tips }]) => tips.length > 0).map(([id]) => id)
    const isComplete = (id: string) => arrivals.get(id)?.complete === true
    const undeleted = await this.gaps.undeleted(arrived, isComplete)
    // Where the whole cache is about to be rebuilt, the rest need not be tried one by one.
    if (undeleted.size < arrived.length || !this.rebuildsAll(arrived.length)) {
      const untried = those('untried').filter((id) => !this.gaps.wasMissing(id))
      for (const id of untried) unread.delete(id)
      for (const [id, why] of await this.read(untried, Infinity)) unread.set(id, why)
    }
    const lacking = new Set(those('missing', 'untried'))
    const unexplained = arrived.filter((id) => lacking.has(id) && !undeleted.has(id))
    for (const id of unexplained) {
      unread.delete(id)
      this.drop(id)
    }
    await this.gaps.leaveOut(unexplained)
    return { arriving: unexplained.filter((id) => !isComplete(id) && !this.deleted.has(id)) }
  }

  /** Caches these again, and gives those that still cannot be read. */
  private async mend(ids: readonly string[], unread: Unread): Promise<Unread> {
    // Caching one again cannot make it printable, unless it has changed since it first was not.
    const hopeless: Unread = new Map(
      [...unread].filter(([id, { why }]) => why === 'unprintable' && !this.failedAt.has(id)),
    )
    const others = ids.filter((id) => !hopeless.has(id))
    const complaints = await this.rebuild(others)
    const failed = await this.read(others, Infinity)
    for (const [id, { why, problem }] of failed) hopeless.set(id, { why, problem: complaints.get(id) ?? problem })
    return hopeless
  }

  /** After `most` missing ones the rest is not tried. One whose digest is `known` is left as it is. */
  private async read(ids: readonly string[], most: number, known?: ReadonlyMap<string, string>): Promise<Unread> {
    const { rad, rid, databases, storage } = this.source
    const unread: Unread = new Map()
    let [changes, misses] = [0, 0]
    let cached: Promise<ReadonlyMap<string, number> | undefined> | undefined
    const readBatch = async (batch: readonly string[]) => {
      let rest = batch
      while (rest.length > 0 && misses <= most) {
        const shown = await showCobs(rad, rid, this.kind, rest, known)
        for (const item of shown) {
          if ('why' in item) unread.set(item.id, item)
          else if (item.cob) {
            await rejoinThreads(storage, item.cob)
            const amending = this.amend?.(item.cob)
            this.cobs.value.set(item.id, amending ? await amending : item.cob)
            this.digests.set(item.id, item.digest)
            this.sizes.set(item.id, item.size)
            const noting = this.gaps.noteListed(item.id)
            if (noting) await noting
            changes++
          }
        }
        rest = rest.slice(shown.length)
        const last = shown.at(-1)
        if (!last || !('why' in last) || last.why !== 'missing' || rest.length === 0) continue
        const held = await (cached ??= databases.cachedSizes(rid, this.kind))
        if (!held) misses++
        for (const id of rest)
          if (held?.has(id) === false) unread.set(id, { why: 'missing', problem: 'rad does not list it.' })
        rest = rest.filter((id) => !unread.has(id))
      }
      for (const id of rest) unread.set(id, { why: 'untried', problem: 'Not read yet.' })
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

  /** Gives rad's complaint about each that it could not cache. */
  private async rebuild(ids: readonly string[]): Promise<Map<string, string>> {
    const { rad, rid } = this.source
    const complaints = new Map<string, string>()
    const all = this.rebuildsAll(ids.length)
    if (all && (await repairCache(rad, rid, this.kind)) === undefined) return complaints
    for (const id of all ? [...this.tips.keys()] : ids) {
      const complaint = await repairCache(rad, rid, this.kind, id)
      if (complaint !== undefined) complaints.set(id, complaint)
    }
    return complaints
  }

  /** Rebuilding all of the cache in one go is far quicker, but would bring back what was deleted. */
  private rebuildsAll(amount: number): boolean {
    return amount > patience && amount > this.tips.size / 2 && !this.gaps.hasAnyLeftOut
  }

  private isSettled(id: string): boolean {
    return this.gaps.staysDeleted(id) || (this.failedAt.has(id) && this.failedAt.get(id) === keyOf(this.tips.get(id)))
  }

  private drop(id: string): void {
    this.digests.delete(id)
    this.sizes.delete(id)
    if (this.cobs.value.delete(id)) triggerRef(this.cobs)
  }
}

function keyOf(tips: Tips | undefined): string {
  return [...(tips?.values() ?? [])].join()
}
