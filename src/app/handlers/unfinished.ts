import { Failure } from '../../model/failure'
import { hasBegun, idOf, type Operation } from '../../model/operations/operation'
import { describeProgress, progressOf } from '../../model/operations/progress'
import type { App } from '../app'
import { command, type Handlers } from '../commands/handler'
import type { Operand } from '../commands/operand'
import { tellResult } from '../tasks/merger'
import { finishWrite, giveUpWrite, unfinishedWrites } from '../tasks/unfinished'

const idsOf = ({ rid, id }: Operation) => ({ rid, operation: id })

export function unfinishedHandlers(app: App): Handlers {
  const { ui } = app
  const pick = async ({ operation }: Operand): Promise<Operation> => {
    const all = unfinishedWrites(app).filter(({ id }) => operation === undefined || id === operation)
    const [first, second] = all
    if (!first) throw new Failure('invalid', 'No write is unfinished.')
    const choices = all.map((value) => {
      const progress = progressOf(value)
      return { value, label: progress.heading, detail: describeProgress(progress).join(' ') }
    })
    return second ? ui.choose('Which write?', choices) : first
  }

  return {
    showUnfinishedWrites: command('show the unfinished write', async (operand) => {
      const operation = await pick(operand)
      const progress = progressOf(operation)
      ui.warn([progress.heading, ...describeProgress(progress)].join(' '), {
        Finish: () => ui.execute('finishWrite', idsOf(operation)),
        'Give Up': () => ui.execute('giveUpWrite', idsOf(operation)),
      })
    }),
    finishWrite: command('finish the write', async (operand) => {
      const operation = await pick(operand)
      const { rid, owner } = operation
      const { done, merge } = await ui.busy('Finishing the write', () => finishWrite(app, idsOf(operation)))
      if (merge) tellResult(app, app.workspace.require(rid), merge)
      else if (owner && done.draft?.place.type === 'new')
        ui.showPage({ type: 'cob', rid, kind: owner.kind, id: idOf(done, { step: 0 }) })
      else ui.mention('The write is finished.')
    }),
    giveUpWrite: command('give up the write', async (operand) => {
      const operation = await pick(operand)
      const { left } = progressOf(operation)
      const detail = [
        'What is done already stays, and is announced.',
        `These steps are dropped: ${left.slice(0, -1).join(', ')}.`,
        ...(operation.draft ? ['Words that were not sent stay in your drafts.'] : []),
      ]
      if (hasBegun(operation) && !(await ui.confirm('Give up this write?', detail.join(' '), 'Give Up'))) return
      await giveUpWrite(app, idsOf(operation))
    }),
  }
}
