import { quoted } from '../../model/merging/queue'
import { listOf } from '../../model/text'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import { tellHeld } from './failures'

/** Takes patches out of the queue. It waits for a push that has begun, and then says that it came too late. */
export async function cancelQueued(app: App, repository: Repository, ids: readonly string[]): Promise<void> {
  const { mergeQueue, patches, profile } = repository
  await app.queue.hold(repository, {}, async () => {
    await mergeQueue.reload()
    // From the back, so that none of them is reported as taken out by another.
    for (const { entry, consent } of mergeQueue.judged.value.toReversed()) {
      if (!ids.includes(entry.patch) || consent === 'done') continue
      for (const held of await mergeQueue.takeOut(entry)) tellHeld(app, repository, held)
    }
  })
  const merged = ids
    .flatMap((id) => patches.get(id) ?? [])
    .filter(({ merges }) => merges.some(({ author }) => author === profile.nid))
  if (merged.length > 0)
    app.ui.warn(
      `It is too late to cancel ${listOf(merged.map(({ title }) => quoted(title)))}: the merge has been pushed.`,
    )
}

/** Forgets why a patch was held back or taken out. */
export async function dismissHeld({ mergeQueue }: Repository, id: string): Promise<void> {
  for (const { entry, consent } of mergeQueue.judged.value)
    if (entry.patch === id && consent !== 'holds') await mergeQueue.saved.remove(entry)
  await mergeQueue.saved.forgetHeld(id)
  await mergeQueue.reload()
}
