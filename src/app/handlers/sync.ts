import { defaultWaitSeconds } from '../../radicle/sync'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import { command, type Handlers } from '../commands/handler'
import { pickRepository } from '../pick'
import { syncWithSeeds, type Direction } from '../tasks/sync'

const words = {
  fetch: { doing: 'Fetching', failed: 'Nothing was fetched' },
  announce: { doing: 'Announcing', failed: 'Nothing was announced' },
}

export function syncHandlers(app: App): Handlers {
  const { ui } = app
  const showLog = {
    'Show Log': () => {
      ui.showLog()
    },
  }
  const run = async (repository: Repository, directions: readonly Direction[], waitSeconds?: number): Promise<void> => {
    const longer = Math.min((waitSeconds ?? defaultWaitSeconds) * 4, 600)
    const retry = () =>
      run(repository, directions, longer).catch((error: unknown) => {
        ui.report('reach the network', error)
      })
    const failed: string[] = []
    for (const direction of directions) {
      const { done, refusal } = await ui.cancellable(`${words[direction].doing} ${repository.name}`, (signal) =>
        syncWithSeeds(app, repository.rid, direction, { waitSeconds, signal }),
      )
      if (done !== undefined) ui.mention(done)
      else if (refusal !== undefined) ui.warn(`Nothing of ${repository.name} was fetched. ${refusal}`, showLog)
      else failed.push(words[direction].failed)
    }
    if (failed.length > 0)
      ui.warn(`No seed of ${repository.name} answered. ${failed.join('. ')}.`, {
        'Retry with Longer Timeout': retry,
        ...showLog,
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
