import type { Cob, CobKind } from '../../model/cobs/cob'
import { Failure } from '../../model/failure'
import { didOf, shortId } from '../../model/ids'
import { count, truncate } from '../../model/text'
import { refuse } from '../../model/validation'
import { readOpenings } from '../../radicle/storage/history'
import { deleteAndBlock } from '../../writing/spam'
import type { App } from '../app'
import { command, type Handlers } from '../commands/handler'
import type { Operand } from '../commands/operand'
import { pickCob, pickRepository } from '../pick'

/** Deleting spam, and taking that back. */
export function spamHandlers(app: App): Handlers {
  const { ui } = app
  const remove = async (operand: Operand) => {
    const kind =
      operand.kind ??
      (await ui.choose<CobKind>('Delete a patch or an issue?', [
        { value: 'patch', label: 'A patch' },
        { value: 'issue', label: 'An issue' },
      ]))
    const { repository, cob } = await pickCob(app, kind, operand, (found: Cob, from) => from.mayDeleteAsSpam(found))
    refuse(repository.mayDeleteAsSpam(cob) ? undefined : 'Only a delegate can, and not to the work of a delegate.')
    const name = repository.people.nameOf(cob.author)
    const detail = [
      `The ${kind} goes from this device only. Other nodes keep their copy, and people there still see it. It returns here if someone you have not blocked adds to it.`,
      `Your node will fetch nothing more by ${didOf(cob.author)}, in any repository.`,
    ]
    if (
      !(await ui.confirm(
        `Delete “${truncate(cob.title, 80)}” and block ${name}?`,
        detail.join('\n\n'),
        'Delete and Block',
      ))
    )
      return
    await ui.busy(`Deleting the ${kind}`, () => deleteAndBlock(app.queue, repository, repository.refOf(cob)))
    await app.workspace.node.value?.refreshPolicies()
    ui.mention(`Deleted the ${kind} and blocked ${name}`)
  }

  const restore = async (operand: Operand) => {
    const repository = await pickRepository(app, operand)
    await repository.reader.loadIssues()
    const deleted = [repository.patches, repository.issues].flatMap((store) =>
      [...store.deleted].filter((id) => repository.refs.objects[store.kind].has(id)).map((id) => ({ store, id })),
    )
    if (deleted.length === 0)
      throw new Failure('invalid', 'Nothing that other peers still hold was deleted on this device.')
    const openings = await readOpenings(
      repository.storage,
      deleted.map(({ id }) => id),
    )
    const choices = deleted.map((value, index) => {
      const { title, author } = openings[index] ?? {}
      const facts = [value.store.kind, shortId(value.id), author && repository.people.nameOf(author)]
      return { value, label: truncate(title ?? value.id, 200), description: facts.filter(Boolean).join(' · ') }
    })
    const chosen = await ui.chooseMany('Restore which? A blocked author stays blocked', choices)
    for (const { store, id } of chosen) await ui.busy('Restoring', () => store.restore(id))
    const failed = chosen.filter(({ store, id }) => !store.get(id))
    if (failed.length > 0)
      throw new Failure('rejected', `rad could not read ${count(failed.length, 'item')} from storage.`)
  }

  return {
    deleteAndBlock: command('delete it', remove),
    restoreDeleted: command('restore it', restore),
  }
}
