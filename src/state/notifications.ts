import { computed, shallowRef } from '@vue/reactivity'
import { messageOf } from '../model/failure'
import type { Log } from '../model/log'
import { newestFirst, type InboxList } from '../model/network/inbox'
import { cacheFile, type Databases } from '../radicle/databases'
import { inboxFile, listInboxes } from '../radicle/inbox'
import { readInboxDatabase, withTestedPatches } from '../radicle/inbox-database'
import type { Profile } from '../radicle/profile'
import { agreedIdentityFile, InboxObjects } from '../radicle/storage/inbox-objects'
import { FileWatch } from '../system/file-watch'
import { statOf } from '../system/files'
import { coalesce, disposeAll, onChange, type Disposable } from '../system/reactive'
import type { Scheduler } from '../system/scheduler'
import type { CiSettings } from './ci-verdicts'
import { Inbox } from './inbox'
import type { LocalNode } from './local-node'

export interface NotificationSources {
  profile: Profile
  databases: Databases
  node: Pick<LocalNode, 'peers'>
  log: Log
  scheduler: Scheduler
  ciSettings: () => CiSettings
  /** The repositories that are open. */
  openRids: () => string[]
  /** Read reactively. The inbox waits for it, so as not to hold up the patches. */
  mayStart: () => boolean
}

/** The notifications of every repository in storage. It opens none of them. */
export class Notifications {
  readonly problem = shallowRef<string>()
  /** Names and commit subjects are read only while a view shows them. */
  readonly isShown = shallowRef(false)
  /** Whether the lists have been read with those. */
  readonly isWhole = shallowRef(false)
  /** The inboxes that list anything, the one with the newest notification first. */
  readonly inboxes = computed(() => {
    const newest = ({ items }: Inbox) => {
      const row = items.value.values().next().value?.rows[0]
      // rad's own listing gives no exact time, but it numbers notifications as they first arrive.
      return row?.arrivedAt ?? Number(row?.number)
    }
    return [...this.lists.value.keys()]
      .map((rid) => this.of(rid))
      .filter(({ items }) => items.value.size > 0)
      .sort((a, b) => newest(b) - newest(a))
  })
  private readonly lists = shallowRef<ReadonlyMap<string, InboxList>>(new Map())
  private readonly byRid = new Map<string, Inbox>()
  private readonly objects: InboxObjects
  private readonly parts: Disposable[]
  private watch: FileWatch | undefined

  readonly reload = coalesce(async () => {
    const whole = this.isShown.value
    const problems: string[] = []
    try {
      const before = this.lists.value
      const read = await this.read(whole, (error) => problems.push(messageOf(error)))
      // The same list for as long as it holds the same rows, since every patch's row depends on it.
      const kept = (known: InboxList | undefined, list: InboxList) =>
        known && JSON.stringify(known) === JSON.stringify(list) ? known : list
      this.lists.value = new Map([...read].map(([rid, list]) => [rid, kept(before.get(rid), list)]))
    } catch (error) {
      problems.push(messageOf(error))
    }
    this.isWhole.value = whole
    this.problem.value = problems[0]
    if (problems.length > 0) this.sources.log.warn(`Could not read the inbox: ${problems.join(' ')}`)
  })

  constructor(private readonly sources: NotificationSources) {
    this.objects = new InboxObjects(sources.profile.rad)
    this.parts = [
      onChange(sources.mayStart, () => {
        // Asked again, since the repositories are made a moment after this is.
        if (sources.mayStart())
          this.watch ??= new FileWatch(sources.scheduler, () => this.files(), this.reload, { watchAll: true })
      }),
      onChange(
        () => this.isShown.value,
        (shown) => void (shown && this.reload()),
      ),
    ]
  }

  /** How many things need the person, in all repositories. */
  get needingCount(): number {
    return this.inboxes.value.reduce((sum, inbox) => sum + inbox.needingCount, 0)
  }

  of(rid: string): Inbox {
    const inbox =
      this.byRid.get(rid) ??
      new Inbox(rid, { ...this.sources, list: () => this.lists.value.get(rid), reload: this.reload })
    this.byRid.set(rid, inbox)
    return inbox
  }

  dispose(): void {
    disposeAll(this.parts)
    this.watch?.dispose()
  }

  /** Titles and states come from rad's cache, and a proposal's state from the identity that is agreed on. */
  private files(): string[] {
    const { home } = this.sources.profile.rad
    const proposing = [...this.lists.value].filter(([, { rows }]) => rows.some(({ state }) => state === 'active'))
    const identities = proposing.map(([rid]) => agreedIdentityFile(home, rid))
    return [inboxFile(home), `${inboxFile(home)}-wal`, cacheFile(home), ...identities]
  }

  private async read(whole: boolean, onProblem: (error: unknown) => void): Promise<ReadonlyMap<string, InboxList>> {
    const { profile, databases, openRids } = this.sources
    if (!(await statOf(inboxFile(profile.rad.home)))?.size) return new Map()
    const bare = await readInboxDatabase(databases, profile)
    if (!bare) return listInboxes(profile.rad, openRids(), onProblem)
    const described = await this.objects.describe(bare, whole).catch((error: unknown) => (onProblem(error), bare))
    const lists = new Map<string, InboxList>()
    for (const [rid, list] of described)
      lists.set(rid, await withTestedPatches(databases, rid, { ...list, rows: list.rows.toSorted(newestFirst) }))
    return lists
  }
}
