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
    if (!first) throw new Failure('invalid', 'Nothing that you began is unfinished.')
    const choices = all.map((value) => {
      const progress = progressOf(value)
      return { value, label: progress.heading, detail: describeProgress(progress).join(' ') }
    })
    return second ? ui.choose('Which unfinished action?', choices) : first
  }

  return {
    showUnfinishedWrites: command('show what is unfinished', async (operand) => {
      const operation = await pick(operand)
      const progress = progressOf(operation)
      ui.warn([progress.heading, ...describeProgress(progress)].join(' '), {
        Finish: () => ui.execute('finishWrite', idsOf(operation)),
        'Give Up': () => ui.execute('giveUpWrite', idsOf(operation)),
      })
    }),
    finishWrite: command('finish it', async (operand) => {
      const operation = await pick(operand)
      const { rid, owner } = operation
      const { done, merge } = await ui.busy('Doing the steps that are left', () => finishWrite(app, idsOf(operation)))
      if (merge) tellResult(app, app.workspace.require(rid), merge)
      else if (owner && done.draft?.place.type === 'new')
        ui.showPage({ type: 'cob', rid, kind: owner.kind, id: idOf(done, { step: 0 }) })
      else ui.mention('The steps that were left are done.')
    }),
    giveUpWrite: command('give it up', async (operand) => {
      const operation = await pick(operand)
      const { left } = progressOf(operation)
      const detail = [
        'What has been done stays, and your peers will get it.',
        `These steps will not be done: ${left.slice(0, -1).join(', ')}.`,
        ...(operation.draft ? ['Words that were not sent stay in your drafts.'] : []),
      ]
      if (hasBegun(operation) && !(await ui.confirm('Give up the steps that are left?', detail.join(' '), 'Give Up')))
        return
      await giveUpWrite(app, idsOf(operation))
    }),
  }
}
