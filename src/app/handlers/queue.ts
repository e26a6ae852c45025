import { Failure } from '../../model/failure'
import { describeWaiting, quoted } from '../../model/merging/queue'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import { command, type Handlers } from '../commands/handler'
import type { Operand } from '../commands/operand'
import { pickPatch } from '../pick'
import { draftFailureComment, goToError, openFailureLog } from '../queue/failures'
import { resumeQueue } from '../queue/joining'
import { cancelQueued, dismissHeld } from '../queue/leaving'
import { allQueued } from '../queue/status'
import type { Choice } from '../ui'

const empty = 'The merge queue is empty.'

function queueChoices(app: App): Choice<() => Promise<unknown>>[] {
  const all = allQueued(app)
  const repositories = [...new Set(all.map(({ repository }) => repository))]
  const nameOf = ({ name }: Repository) => (repositories.length > 1 ? name : undefined)
  return repositories.flatMap((repository) => {
    const own = all.filter((one) => one.repository === repository)
    const cancel = (ids: string[]) => () => cancelQueued(app, repository, ids)
    const resume = () => app.ui.execute('resumeMergeQueue', { rid: repository.rid })
    const description = nameOf(repository)
    const ids = own.map(({ entry }) => entry.patch)
    return [
      ...(repository.mergeQueue.isPaused
        ? [{ value: resume, icon: 'debug-continue', label: 'Resume Queue', description, detail: own[0]?.problem }]
        : []),
      ...own.map((one) => ({
        value: cancel([one.entry.patch]),
        icon: 'close',
        label: `Cancel ${quoted(one.title)}`,
        description,
        detail: one.state === 'paused' ? undefined : describeWaiting(one),
      })),
      ...(own.length > 1 ? [{ value: cancel(ids), icon: 'close-all', label: 'Cancel All', description }] : []),
    ]
  })
}

/** The commands of the merge queue, and of a patch that it has held back. */
export function queueHandlers(app: App): Handlers {
  const onHeld = (what: string, task: (repository: Repository, id: string) => Promise<void>) =>
    command(what, async (operand) => {
      const isHeld = ({ id }: { id: string }, { mergeQueue }: Repository) => mergeQueue.held.value.has(id)
      const { repository, patch } = await pickPatch(app, operand, isHeld, 'The merge queue has held no patch back.')
      await task(repository, patch.id)
    })
  const pickPaused = async ({ rid }: Operand): Promise<Repository> => {
    if (rid !== undefined) return app.workspace.require(rid)
    const paused = app.workspace.repositories.value.filter(({ mergeQueue }) => mergeQueue.isPaused)
    const [first, second] = paused
    if (!first) throw new Failure('invalid', 'No merge queue is paused.')
    const choices = paused.map((value) => ({ value, icon: 'repo', label: value.name }))
    return second ? app.ui.choose('Which repository?', choices) : first
  }

  return {
    showMergeQueue: command('change the merge queue', async () => {
      const choices = queueChoices(app)
      if (choices.length === 0) app.ui.inform(empty)
      else
        await (
          await app.ui.choose('Choose what to do, or press Escape to leave the queue as it is', choices, 'Merge Queue')
        )()
    }),
    resumeMergeQueue: command('resume the merge queue', async (operand) => resumeQueue(app, await pickPaused(operand))),
    cancelQueuedMerge: command('cancel the merge', async (operand) => {
      const { repository, patch } = await pickPatch(app, operand, ({ id }, { mergeQueue }) => mergeQueue.has(id), empty)
      await cancelQueued(app, repository, [patch.id])
    }),
    goToMergeError: onHeld('open the error', (repository, id) => goToError(app, repository, id)),
    openFailureLog: onHeld('open the log', (repository, id) => openFailureLog(app, repository, id)),
    draftFailureComment: onHeld('draft the comment', (repository, id) => draftFailureComment(app, repository, id)),
    dismissHeldBack: onHeld('dismiss it', dismissHeld),
  }
}
