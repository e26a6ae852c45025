import type { Databases } from '../radicle/databases'
import { inboxFile } from '../radicle/inbox'
import { FileWatch } from '../system/file-watch'
import { coalesce, disposeAll, onChange, type Disposable } from '../system/reactive'
import type { Scheduler } from '../system/scheduler'

export interface InboxWatchSources {
  home: string
  rid: string
  databases: Databases
  scheduler: Scheduler
  /** Read reactively: a new value whenever something in the repository has changed. */
  changes: () => unknown
}

/**
 * Calls `reload` now, and whenever rad would list one repository's notifications differently. It takes each one's title
 * and state from storage at the time of listing.
 */
export function watchInbox(
  { home, rid, databases, scheduler, changes }: InboxWatchSources,
  hasRows: () => boolean,
  reload: () => Promise<void>,
): Disposable {
  let last: string | undefined
  // The file holds the notifications of every repository.
  const look = coalesce(async () => {
    const stamp = await databases.inboxStamp(rid)
    if (stamp !== undefined && stamp === last) return
    last = stamp
    await reload()
  })
  const parts = [
    new FileWatch(scheduler, () => [inboxFile(home), `${inboxFile(home)}-wal`], look),
    onChange(changes, () => void (hasRows() && reload())),
  ]
  return {
    dispose() {
      disposeAll(parts)
    },
  }
}
