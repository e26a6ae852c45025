import { describeWaiting, quoted, type Waiting } from '../../model/merging/queue'
import { count } from '../../model/text'
import type { Repository } from '../../state/repository'
import type { App } from '../app'

export interface Queued extends Waiting {
  repository: Repository
  title: string
}

/** What waits in the queues of all repositories. Read reactively. */
export function allQueued({ workspace }: App): Queued[] {
  return workspace.repositories.value.flatMap((repository) =>
    repository.mergeQueue.waiting.value.map((waiting) => ({
      ...waiting,
      repository,
      title: repository.patches.get(waiting.entry.patch)?.title ?? '',
    })),
  )
}

/** For the status bar. Read reactively. */
export function queueStatus(app: App): { text: string; tooltip: string; isPaused: boolean } | undefined {
  const all = allQueued(app)
  if (all.length === 0) return undefined
  const isPaused = all.some(({ state }) => state === 'paused')
  const lines = all.slice(0, 10).map((one) => `${quoted(one.title)}: ${describeWaiting(one)}`)
  return {
    isPaused,
    text: `Merge queue${isPaused ? ' paused' : ''}: ${count(all.length, 'patch', 'patches')}`,
    tooltip: [...lines, `Click to ${isPaused ? 'resume the queue or ' : ''}cancel a merge.`].join('\n'),
  }
}
