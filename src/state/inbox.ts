import { computed, shallowRef } from '@vue/reactivity'
import type { CobKind } from '../model/cob'
import { messageOf } from '../model/failure'
import { shortId } from '../model/ids'
import type { Log } from '../model/log'
import { clearInbox, inboxFile, markRead, readInbox, type InboxRow } from '../radicle/inbox'
import type { Rad } from '../radicle/rad'
import { FileWatch } from '../system/file-watch'
import { coalesce, onChange, type Disposable } from '../system/reactive'
import type { Scheduler } from '../system/scheduler'

interface Subject {
  kind: CobKind
  id: string
}

function keyOf({ kind, id }: Subject): string {
  return `${kind} ${shortId(id)}`
}

/** rad's notifications about one repository. It has one for each peer who touched a patch or an issue. */
export class Inbox {
  readonly problem = shallowRef<string>()
  /** One for each patch or issue, newest first. The id is shortened. */
  readonly items = computed(() => {
    const subjects = this.rows.value.map(({ kind, shortId: id }) => ({ kind, id }))
    return [...new Map(subjects.map((subject) => [keyOf(subject), subject])).values()]
  })
  private readonly rows = shallowRef<readonly InboxRow[]>([])
  private readonly unread = computed(
    () => new Set(this.rows.value.filter((row) => row.unread).map((row) => keyOf({ kind: row.kind, id: row.shortId }))),
  )
  private readonly start: Disposable
  private watch: FileWatch | undefined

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
    scheduler: Scheduler,
    mayStart: () => boolean,
  ) {
    this.start = onChange(mayStart, (may) => {
      if (may)
        this.watch ??= new FileWatch(scheduler, () => [inboxFile(rad.home), `${inboxFile(rad.home)}-wal`], this.reload)
    })
  }

  get unreadCount(): number {
    return this.unread.value.size
  }

  isUnread(subject: Subject): boolean {
    return this.unread.value.has(keyOf(subject))
  }

  async markRead(subject: Subject): Promise<void> {
    const unread = this.rowsOf(subject).filter((row) => row.unread)
    for (const row of unread) await markRead(this.rad, row.number)
    if (unread.length > 0) await this.reload()
  }

  /** Clears one patch or issue, or all of them. Notifications of other kinds, which are not shown, stay. */
  async clear(subject?: Subject): Promise<void> {
    await clearInbox(
      this.rad,
      (subject ? this.rowsOf(subject) : this.rows.value).map((row) => row.number),
    )
    await this.reload()
  }

  dispose(): void {
    this.start.dispose()
    this.watch?.dispose()
  }

  private rowsOf({ kind, id }: Subject): InboxRow[] {
    return this.rows.value.filter((row) => row.kind === kind && id.startsWith(row.shortId))
  }
}
