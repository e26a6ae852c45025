import { failedWith } from '../../model/failure'
import { sync, type SyncOptions } from '../../radicle/sync'
import type { App } from '../app'

export type Direction = 'fetch' | 'announce'

/** Gives how many seeds took part, which is none when the wait ran out. */
export async function syncWithSeeds(
  app: App,
  rid: string,
  direction: Direction,
  options: SyncOptions,
): Promise<number> {
  const repository = app.workspace.require(rid)
  try {
    if (direction === 'announce') return await repository.announcer.attempt(options)
    const { seeds, said } = await sync(repository.profile.rad, rid, direction, options)
    app.log.info(said)
    await repository.reader.refresh()
    return seeds
  } catch (error) {
    if (failedWith(error, 'timeout')) return 0
    throw error
  }
}
