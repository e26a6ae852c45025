import { computed, shallowRef, triggerRef } from '@vue/reactivity'
import pLimit from 'p-limit'
import type { Git } from '../git/git'
import { byRecentActivity, type Cob, type CobKind, type CobOf } from '../model/cob'
import { messageOf } from '../model/failure'
import { repairCache, showCobs } from '../radicle/cobs'
import type { Rad } from '../radicle/rad'
import { discussionEntries } from '../radicle/storage/history'
import type { Tips } from '../radicle/storage/signed-refs'
import { pace } from '../system/pace'

const firstBatch = 60
const batchSize = 500
/** With more objects than this wrong in rad's cache, all of it is rebuilt in one go. */
const repairsOneByOne = 8

export interface CobSource {
  rad: Rad
  rid: string
  storage: Git
  tips: ReadonlyMap<string, Tips>
}

/** The patches, or the issues, of one repository. */
export class CobStore<K extends CobKind> {
  readonly loaded = shallowRef(false)
  /** Why rad could not be asked at all. What was read before stays. */
  readonly problem = shallowRef<string>()
  readonly all = computed(() => [...this.cobs.value.values()].sort(byRecentActivity))
  /** The reason, by id. */
  readonly unreadable = shallowRef<ReadonlyMap<string, string>>(new Map())
  private readonly cobs = shallowRef(new Map<string, CobOf<K>>())
  private readonly stale = new Set<string>()
  private queue = Promise.resolve()

  constructor(
    readonly kind: K,
    private readonly source: CobSource,
  ) {}

  /** Whether there is something to show, or reading has ended without. */
  get hasRows(): boolean {
    return this.loaded.value || this.cobs.value.size > 0
  }

  get(id: string): CobOf<K> | undefined {
    return this.cobs.value.get(id)
  }

  /** Rereads these, and any that an earlier failure left stale. `repair` distrusts rad's cache of them. */
  update(ids: Iterable<string>, repair = false): Promise<void> {
    const asked = [...ids]
    return (this.queue = this.queue.then(async () => {
      for (const id of asked) this.stale.add(id)
      try {
        if (repair) await this.repair(asked)
        await this.reread([...this.stale])
        this.stale.clear()
        this.problem.value = undefined
      } catch (error) {
        this.problem.value = messageOf(error)
      }
      this.loaded.value = true
    }))
  }

  private async reread(ids: readonly string[]): Promise<void> {
    const { tips } = this.source
    const problems = new Map(this.unreadable.value)
    for (const id of ids) problems.delete(id)
    for (const id of ids) if (!tips.has(id) && this.cobs.value.delete(id)) triggerRef(this.cobs)

    const present = ids.filter((id) => tips.has(id))
    const unread = await this.read(present, repairsOneByOne)
    const suspects = [...new Set([...unread.keys(), ...(await this.behind(present))])]
    if (suspects.length > 0) {
      await this.repair(suspects)
      for (const [id, problem] of await this.read(suspects, Infinity)) {
        problems.set(id, problem)
        if (this.cobs.value.delete(id)) triggerRef(this.cobs)
      }
    }
    if (problems.size + this.unreadable.value.size > 0) this.unreadable.value = problems
  }

  /** Gives the ids that were not read, with the reason. After `patience` failures in a batch, the rest is not tried. */
  private async read(ids: readonly string[], patience: number): Promise<Map<string, string>> {
    const { rad, rid } = this.source
    const unread = new Map<string, string>()
    const readBatch = async (batch: readonly string[]) => {
      let rest = batch
      while (rest.length > 0 && unread.size <= patience) {
        const shown = await showCobs(rad, rid, this.kind, rest)
        for (const item of shown) {
          if ('cob' in item) this.cobs.value.set(item.id, item.cob)
          else unread.set(item.id, item.problem)
        }
        rest = rest.slice(shown.length)
      }
      for (const id of rest) unread.set(id, 'Not read yet.')
    }
    // On a first load the list is drawn twice: with its first rows, and whole.
    await readBatch(ids.slice(0, firstBatch))
    if (ids.length > 0) triggerRef(this.cobs)
    const size = Math.min(batchSize, Math.ceil((ids.length - firstBatch) / 2))
    const batches: string[][] = []
    for (let at = firstBatch; at < ids.length; at += size) batches.push(ids.slice(at, at + size))
    const limit = pLimit(2)
    await limit.map(batches, readBatch).finally(() => {
      limit.clearQueue()
      if (batches.length > 0) triggerRef(this.cobs)
    })
    return unread
  }

  /** rad writes its cache after the refs, so the cache can lack an entry that storage has. */
  private async behind(ids: readonly string[]): Promise<string[]> {
    const lacking: { id: string; tip: string }[] = []
    const pause = pace()
    for (const id of ids) {
      const cob: Cob | undefined = this.cobs.value.get(id)
      for (const tip of this.source.tips.get(id)?.values() ?? []) {
        if (cob && !cob.timeline.includes(tip)) lacking.push({ id, tip })
      }
      await pause()
    }
    if (this.kind === 'patch' || this.loaded.value) return lacking.map(({ id }) => id)
    // An issue's timeline never lists its closing, so on a first load that alone is no cause for a repair.
    const listed = await discussionEntries(
      this.source.storage,
      lacking.map(({ tip }) => tip),
    )
    return lacking.filter(({ tip }) => listed.has(tip)).map(({ id }) => id)
  }

  private async repair(ids: readonly string[]): Promise<void> {
    const { rad, rid } = this.source
    for (const id of ids.length > repairsOneByOne ? [undefined] : ids) await repairCache(rad, rid, this.kind, id)
  }
}
