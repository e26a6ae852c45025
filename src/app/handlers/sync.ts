import { count } from '../../model/text'
import { defaultWaitSeconds } from '../../radicle/sync'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import { command, type Handlers } from '../commands/handler'
import { pickRepository } from '../pick'
import { syncWithSeeds, type Direction } from '../tasks/sync'

const words = {
  fetch: { doing: 'Fetching', done: 'Fetched from', failed: 'Nothing was fetched' },
  announce: { doing: 'Announcing', done: 'Announced to', failed: 'Nothing was announced' },
}

export function syncHandlers(app: App): Handlers {
  const { ui } = app
  const run = async (repository: Repository, directions: readonly Direction[], waitSeconds?: number): Promise<void> => {
    const longer = Math.min((waitSeconds ?? defaultWaitSeconds) * 4, 600)
    const retry = () =>
      run(repository, directions, longer).catch((error: unknown) => {
        ui.report('reach the network', error)
      })
    const failed: string[] = []
    for (const direction of directions) {
      const { doing, done } = words[direction]
      const seeds = await ui.cancellable(`${doing} ${repository.name}`, (signal) =>
        syncWithSeeds(app, repository.rid, direction, { waitSeconds, signal }),
      )
      if (seeds > 0) ui.mention(`${done} ${count(seeds, 'seed')}`)
      else failed.push(words[direction].failed)
    }
    if (failed.length > 0)
      ui.warn(`No seed of ${repository.name} answered. ${failed.join('. ')}.`, {
        'Retry with Longer Timeout': retry,
        'Show Log': () => {
          ui.showLog()
        },
      })
  }
  const of = (what: string, ...directions: Direction[]) =>
    command(what, async (operand) => run(await pickRepository(app, operand), directions))

  return {
    sync: of('sync', 'fetch', 'announce'),
    fetch: of('fetch', 'fetch'),
    announce: of('announce', 'announce'),
  }
}
