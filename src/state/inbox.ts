import { computed, shallowRef } from '@vue/reactivity'
import type { CobKind } from '../model/cobs/cob'
import { messageOf } from '../model/failure'
import { shortId } from '../model/ids'
import type { Log } from '../model/log'
import { clearInbox, markRead, readInbox, type InboxRow } from '../radicle/inbox'
import type { Rad } from '../radicle/rad'
import { coalesce, onChange, type Disposable } from '../system/reactive'
import { watchInbox, type InboxWatchSources } from './inbox-watch'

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
  /** By key, newest first. */
  readonly items = computed(() => {
    const items = new Map<string, InboxItem>()
    for (const row of this.rows.value) {
      const key = itemKey(row)
      const known = items.get(key) ?? { ...row, key, numbers: [] }
      items.set(key, { ...known, unread: known.unread || row.unread, numbers: [...known.numbers, row.number] })
    }
    return items
  })
  private readonly rows = shallowRef<readonly InboxRow[]>([])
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
    const items = [...this.items.value.values()].filter((item) => key === undefined || item.key === key)
    await clearInbox(
      this.rad,
      items.flatMap((item) => item.numbers),
    )
    await this.reload()
  }

  dispose(): void {
    this.start.dispose()
    this.watch?.dispose()
  }
}
