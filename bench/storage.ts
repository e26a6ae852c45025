import { existsSync, renameSync } from 'node:fs'
import { join } from 'node:path'
import { DatabaseSync } from 'node:sqlite'
import { setTimeout } from 'node:timers/promises'
import { median, ratio, row, table } from './figures.ts'
import { kept } from './kept.ts'
import { processesDuring } from './list.ts'
import { amongMany } from './storage-fixture.ts'
import { benchEditor, quiet } from './window.ts'

/** Puts the other repositories into storage, each with the notification that a node would write, or takes them out. */
function setStored(peer, others, isStored) {
  const inbox = new DatabaseSync(join(peer.home, 'node', 'notifications.db'))
  inbox.exec('begin; delete from "repository-notifications"')
  const notify = inbox.prepare('insert into "repository-notifications" (repo, ref, new, timestamp) values (?, ?, ?, ?)')
  for (const [rid, ref] of others.map((other) => other.split(' '))) {
    const places = [peer.storage(rid), join(peer.sandbox.folder('aside'), rid.slice(4))]
    const [from, to] = isStored ? places.reverse() : places
    if (existsSync(from)) renameSync(from, to)
    if (isStored) notify.run(rid, ref, ref.slice(-40), Date.now())
  }
  inbox.exec('commit')
  inbox.close()
}

export async function measureStorage(sandbox) {
  const { checkout, ids } = kept(sandbox, 'stored200', () => amongMany(sandbox, 200), 'bench/storage-fixture.ts')
  const openWindow = await benchEditor(sandbox, checkout.peer)
  const [alone, among] = [[], []]
  let window
  // By turns, since the machine's speed drifts.
  for (let round = 0; round < 5; round++)
    for (const times of [alone, among]) {
      window = await openWindow(checkout)
      setStored(checkout.peer, ids, times === among)
      await quiet(300)
      const rows = await window.watchFor(/Sample patch/)
      const activatedAt = await window.probe('activate')
      times.push((await rows.at()) - activatedAt)
    }
  const idleProcesses = await processesDuring(window, 500, () => setTimeout(15_000))
  // The count means something only if the window knew of the others.
  await window.editor.showView('Inbox')
  await window.editor.row(/other\d+/, 'Inbox').waitFor()

  table('200 repositories in storage')
  ratio('First rows on screen, against one repository', median(among), median(alone), 1.1)
  row('Processes in 15 idle seconds', idleProcesses, 0)
}
