import { failedWith } from '../../model/failure'
import { count } from '../../model/text'
import { seedStatuses } from '../../radicle/node'
import { describeSeedFailures, sync, type SyncOptions } from '../../radicle/sync'
import type { Repository } from '../../state/repository'
import type { App } from '../app'

export type Direction = 'fetch' | 'announce'

/** With neither, no seed answered in time. */
export interface Synced {
  done?: string
  /** Why the seeds that answered gave nothing. */
  refusal?: string
}

async function fetchFromSeeds({ log }: App, repository: Repository, options: SyncOptions): Promise<Synced> {
  const { seeds, failures, said } = await sync(repository.profile.rad, repository.rid, 'fetch', options)
  log.info(said)
  await repository.reader.refresh()
  if (seeds > 0) return { done: `Fetched from ${count(seeds, 'seed')}` }
  const answers = failures.filter(({ reason }) => !/could not connect|timed out/i.test(reason))
  return answers.length > 0 ? { refusal: describeSeedFailures(answers) } : {}
}

async function announceToSeeds(repository: Repository, options: SyncOptions): Promise<Synced> {
  const { rid, profile, refs } = repository
  // rad counts the seeds that had the changes already among those that it announced them to.
  const before = await seedStatuses(profile.rad, rid).catch(() => [])
  const had = before.filter(({ inSync }) => inSync).length
  const seeds = await repository.announcer.attempt(options)
  await repository.reader.refresh()
  if (!refs.heads.has(profile.nid)) return { done: 'Nothing to announce: you have made no changes in this repository' }
  if (seeds === 0) return {}
  if (seeds > had) return { done: `Announced to ${count(seeds - had, 'seed')}` }
  const already = `${count(seeds, 'seed has', 'seeds have')} your changes already`
  return { done: had === before.length ? `Nothing to announce: ${already}` : `No other seed answered, but ${already}` }
}

export async function syncWithSeeds(
  app: App,
  rid: string,
  direction: Direction,
  options: SyncOptions,
): Promise<Synced> {
  const repository = app.workspace.require(rid)
  try {
    return await (direction === 'fetch'
      ? fetchFromSeeds(app, repository, options)
      : announceToSeeds(repository, options))
  } catch (error) {
    if (failedWith(error, 'timeout')) return {}
    throw error
  }
}
