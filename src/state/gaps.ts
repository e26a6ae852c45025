import { shallowReactive } from '@vue/reactivity'
import type { CobKind } from '../model/cobs/cob'
import { readOpenings } from '../radicle/storage/history'
import type { Tips } from '../radicle/storage/signed-refs'
import type { DeletedMarks, Mark } from '../saved/deleted'
import type { CacheCheck, CobSource } from './cache-check'

export interface Opening {
  title: string | undefined
  author: string | undefined
}

/**
 * The patches, or the issues, that storage holds and rad's cache lacks. Deleting another peer's leaves nothing but that
 * gap, and so does a cache that failed. A gap is filled only where it cannot be a deletion; the rest is left to the person.
 */
export class Gaps {
  readonly deleted = shallowReactive(new Set<string>())
  readonly missing = shallowReactive(new Map<string, Opening>())
  private marks = new Map<string, Mark>()
  /** The tips that each had when it was last asked about. */
  private readonly tipsSeen = new Map<string, Tips>()
  /** Not found in the cache since they got an entry, or since the cache was lost. */
  private readonly awaited = new Set<string>()
  private readonly everListed = new Set<string>()
  private hasLooked = false
  private cacheLosses = 0

  constructor(
    private readonly kind: CobKind,
    private readonly source: CobSource,
    private readonly check: CacheCheck,
    private readonly saved: DeletedMarks,
  ) {}

  /** Whether a rebuild of the whole cache could bring back something that was deleted. */
  get hasAnyLeftOut(): boolean {
    return [...this.marks].some(([id, { why }]) => why !== 'unreadable' && this.tipsOf(id).size > 0)
  }

  /** Takes over what other windows have marked. */
  async reload(): Promise<void> {
    this.marks = await this.saved.read()
    for (const id of this.deleted) if (this.marks.get(id)?.why !== 'deleted') this.deleted.delete(id)
    for (const [id, { why }] of this.marks) {
      if (why !== 'deleted') continue
      this.deleted.add(id)
      this.missing.delete(id)
    }
  }

  /** The first call tells what was there at the start. An entry that a later one brings is new. */
  noteTips(ids: readonly string[]): void {
    for (const id of ids) {
      const [before, tips] = [this.tipsSeen.get(id), this.tipsOf(id)]
      if (this.hasLooked && [...tips].some(([nid, tip]) => before?.get(nid) !== tip)) this.awaited.add(id)
      this.tipsSeen.set(id, tips)
    }
    this.hasLooked = true
  }

  /** Gives those that went with the cache, if it has been lost since the last call. */
  async lostWithCache(): Promise<string[]> {
    const { databases, refs } = this.source
    await databases.noteIfCacheLost()
    if (databases.cacheLosses === this.cacheLosses) return []
    this.cacheLosses = databases.cacheLosses
    const lost = [...refs.objects[this.kind].keys()].filter((id) => !this.marks.has(id))
    for (const id of lost) this.awaited.add(id)
    return lost
  }

  /** What the person deleted stays gone, whatever the cache says, until someone adds to it. */
  staysDeleted(id: string): boolean {
    const mark = this.marks.get(id)
    if (mark?.why !== 'deleted') return false
    return [...this.tipsOf(id)].every(([nid, tip]) => nid !== this.source.nid && mark.tips.includes(tip))
  }

  wasMissing(id: string): boolean {
    return this.marks.get(id)?.why === 'missing'
  }

  /** Of those that the cache lacks, the ones that cannot have been deleted. `complete` ones have arrived whole. */
  async undeleted(ids: readonly string[], complete: (id: string) => boolean): Promise<Set<string>> {
    if (ids.length === 0) return new Set()
    await this.reload()
    const isKnown = (id: string) => this.marks.has(id) || this.everListed.has(id)
    const isNew = (id: string) =>
      this.marks.get(id)?.why === 'unreadable' ||
      // A blocked peer's entries are listed, and never arrive.
      (this.awaited.has(id) && !this.deleted.has(id) && (complete(id) || !isKnown(id)))
    const [own, neverCached] = await Promise.all([
      this.check.withOwnRef(ids),
      this.check.neverCached(ids.filter((id) => !isKnown(id) && !isNew(id))),
    ])
    return new Set([...own, ...neverCached, ...ids.filter(isNew)])
  }

  async leaveOut(ids: readonly string[]): Promise<void> {
    const unexplained = ids.filter((id) => !this.deleted.has(id) && !this.missing.has(id))
    const openings = await readOpenings(this.source.storage, unexplained)
    for (const [index, id] of unexplained.entries()) this.missing.set(id, openings[index] ?? unknown)
    for (const id of unexplained) if (!this.marks.has(id)) await this.mark(id, { why: 'missing' })
  }

  async noteDeleted(id: string): Promise<void> {
    await this.mark(id, { why: 'deleted', tips: [...this.tipsOf(id).values()] })
    this.deleted.add(id)
    this.missing.delete(id)
  }

  /** For a new window to try it again, where it would else take it for missing. */
  async noteUnreadable(id: string): Promise<void> {
    await this.forget(id)
    await this.mark(id, { why: 'unreadable' })
  }

  noteListed(id: string): Promise<void> | undefined {
    this.everListed.add(id)
    this.awaited.delete(id)
    return this.marks.has(id) || this.missing.has(id) ? this.forget(id) : undefined
  }

  /** The person wants it back. */
  async noteWanted(id: string): Promise<void> {
    await this.forget(id)
    this.everListed.delete(id)
    this.awaited.add(id)
  }

  private async forget(id: string): Promise<void> {
    this.deleted.delete(id)
    this.missing.delete(id)
    if (this.marks.delete(id)) await this.saved.clear(id)
  }

  private async mark(id: string, mark: Mark): Promise<void> {
    await this.saved.set(id, mark)
    this.marks.set(id, mark)
  }

  private tipsOf(id: string): Tips {
    return this.source.refs.objects[this.kind].get(id) ?? new Map()
  }
}

const unknown: Opening = { title: undefined, author: undefined }
