import { computed, shallowRef } from '@vue/reactivity'
import type { CobKind } from '../model/cobs/cob'
import { messageOf } from '../model/failure'
import { shortId } from '../model/ids'
import type { Log } from '../model/log'
import { clearInbox, markRead, readInbox, type InboxRow } from '../radicle/inbox'
import type { Rad } from '../radicle/rad'
import { coalesce, onChange, type Disposable } from '../system/reactive'
import type { SendersOf } from './inbox-senders'
import { watchInbox, type InboxWatchSources } from './inbox-watch'

/** Who is behind the notifications. Both are read reactively. */
export interface InboxPeers {
  blocked(): ReadonlySet<string>
  senders(): SendersOf
}

interface Subject {
  kind: CobKind
  id: string
}

/** One thing that there are notifications about. rad has one for each peer who touched it. */
export interface InboxItem extends Omit<InboxRow, 'number'> {
  key: string
  numbers: readonly string[]
}

function keyOf({ kind, id }: Subject): string {
  return `${kind} ${shortId(id)}`
}

/** Peers share an object, but each has its own branches and its own proposals. */
function itemKey({ kind, name, number }: InboxRow): string {
  return kind === 'branch' || kind === 'identity' ? `${kind} ${number}` : `${kind} ${name}`
}

/** rad's notifications about one repository. */
export class Inbox {
  readonly problem = shallowRef<string>()
  /** By key, newest first, without those from blocked peers. */
  readonly items = computed(() => {
    const items = new Map<string, InboxItem>()
    for (const row of this.wanted.value) {
      const key = itemKey(row)
      const known = items.get(key) ?? { ...row, key, numbers: [] }
      items.set(key, { ...known, unread: known.unread || row.unread, numbers: [...known.numbers, row.number] })
    }
    return items
  })
  private readonly rows = shallowRef<readonly InboxRow[]>([])
  /** The same list for as long as it holds the same rows, since every patch's row depends on it. */
  private readonly wanted = computed<readonly InboxRow[]>((before) => {
    const unwanted = new Set(this.from(this.peers.blocked()))
    const rows = this.rows.value.filter((row) => !unwanted.has(row))
    return before?.length === rows.length && rows.every((row, index) => row === before[index]) ? before : rows
  })
  private readonly start: Disposable
  private watch: Disposable | undefined

  readonly reload = coalesce(async () => {
    try {
      this.rows.value = await readInbox(this.rad, this.rid)
      this.problem.value = undefined
    } catch (error) {
      this.problem.value = messageOf(error)
      this.log.warn(`Could not read the inbox of ${this.rid}: ${this.problem.value}`)
    }
  })

  /** It waits for `mayStart`, so as not to hold up the patches. */
  constructor(
    private readonly rad: Rad,
    private readonly rid: string,
    private readonly log: Log,
    sources: InboxWatchSources,
    mayStart: () => boolean,
    private readonly peers: InboxPeers,
  ) {
    this.start = onChange(mayStart, (may) => {
      if (may) this.watch ??= watchInbox(sources, () => this.rows.value.length > 0, this.reload)
    })
  }

  get unreadCount(): number {
    return [...this.items.value.values()].filter((item) => item.unread).length
  }

  isUnread(subject: Subject): boolean {
    return this.items.value.get(keyOf(subject))?.unread ?? false
  }

  async markRead(subject: Subject): Promise<void> {
    const item = this.items.value.get(keyOf(subject))
    if (item?.unread) await this.open(item)
  }

  /** Marks an item read. For a branch, gives its newest commit. */
  async open({ kind, numbers }: InboxItem): Promise<string | undefined> {
    let commit: string | undefined
    const rows = this.rows.value.filter((row) => numbers.includes(row.number) && (row.unread || kind === 'branch'))
    for (const { number } of rows) commit = await markRead(this.rad, number)
    await this.reload()
    return kind === 'branch' ? commit : undefined
  }

  /** Clears one patch or issue, one item by its key, or all. */
  async clear(which?: Subject | string): Promise<void> {
    const key = typeof which === 'object' ? keyOf(which) : which
    await this.remove(this.rows.value.filter((row) => key === undefined || itemKey(row) === key))
  }

  /** Clears all that one peer sent, and all about these patches and issues. */
  async clearSpam(nid: string, subjects: readonly Subject[]): Promise<void> {
    await this.reload()
    const keys = new Set(subjects.map(keyOf))
    await this.remove([...this.from(new Set([nid])), ...this.rows.value.filter((row) => keys.has(itemKey(row)))])
  }

  /** By an item's key, every peer whom one of its notifications may be from. */
  senders(): Map<string, string[]> {
    const sendersOf = this.peers.senders()
    const found = new Map<string, string[]>()
    for (const row of this.wanted.value)
      found.set(itemKey(row), [...(found.get(itemKey(row)) ?? []), ...sendersOf(row)])
    return found
  }

  dispose(): void {
    this.start.dispose()
    this.watch?.dispose()
  }

  /** The notifications that can only be from these peers. */
  private from(nids: ReadonlySet<string>): InboxRow[] {
    if (nids.size === 0 || this.rows.value.length === 0) return []
    const sendersOf = this.peers.senders()
    return this.rows.value.filter((row) => {
      const senders = sendersOf(row)
      return senders.length > 0 && senders.every((nid) => nids.has(nid))
    })
  }

  private async remove(rows: readonly InboxRow[]): Promise<void> {
    await clearInbox(this.rad, [...new Set(rows.map(({ number }) => number))])
    await this.reload()
  }
}
