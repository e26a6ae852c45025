import type { CobKind } from '../../model/cobs/cob'
import { Failure } from '../../model/failure'
import { nidIn, shortId } from '../../model/ids'
import { truncate } from '../../model/text'
import { readOpenings } from '../../radicle/storage/history'
import type { Repository } from '../../state/repository'
import { whoMayDeleteSpam } from '../../writing/spam'
import type { App } from '../app'
import { command, type Handlers } from '../commands/handler'
import type { Operand } from '../commands/operand'
import { kindInFront, pickCob, pickRepository } from '../pick'
import { chooseSender } from '../pick-peer'
import { describeItems, removeSpammer, restoreItems, suspects } from '../tasks/spam'

async function pickSpammer(app: App, operand: Operand): Promise<{ repository: Repository; nid: string }> {
  const named = nidIn(operand.nid ?? '')
  if (named !== undefined || operand.notification !== undefined) {
    const repository = await pickRepository(app, operand)
    return { repository, nid: named ?? (await chooseSender(app, repository.inbox, operand.notification, suspects)) }
  }
  const kind =
    operand.kind ??
    kindInFront(app) ??
    (await app.ui.choose<CobKind>('Is the spam a patch or an issue?', [
      { value: 'patch', label: 'A patch' },
      { value: 'issue', label: 'An issue' },
    ]))
  const { repository, cob } = await pickCob(
    app,
    kind,
    operand,
    (found, from) => from.mayDeleteAsSpam(found),
    whoMayDeleteSpam,
  )
  return { repository, nid: cob.author }
}

/** The item that the operand names, all of its kind that rad's cache lacks, or those that the person ticks. */
async function pickHidden(app: App, repository: Repository, { kind, id }: Operand) {
  if (kind !== 'patch') await repository.reader.loadIssues()
  if (kind) return (id === undefined ? [...repository.store(kind).missing.keys()] : [id]).map((id) => ({ kind, id }))
  const hidden = [repository.patches, repository.issues].flatMap(({ kind, deleted, missing }) =>
    [...new Set([...deleted, ...missing.keys()])].flatMap((id) =>
      repository.refs.objects[kind].has(id) ? { kind, id } : [],
    ),
  )
  if (hidden.length === 0)
    throw new Failure(
      'invalid',
      'There is nothing to restore. Only what was deleted on this device, and is still in its storage, can come back.',
    )
  const openings = await readOpenings(
    repository.storage,
    hidden.map(({ id }) => id),
  )
  const choices = hidden.map((value, index) => {
    const { title, author } = openings[index] ?? {}
    const facts = [value.kind, shortId(value.id), author && repository.people.nameOf(author)]
    return { value, label: truncate(title ?? value.id, 200), description: facts.filter(Boolean).join(' · ') }
  })
  return app.ui.chooseMany('Choose what to restore. A blocked author stays blocked', choices)
}

/** Deleting spam, and taking that back. */
export function spamHandlers(app: App): Handlers {
  return {
    deleteAndBlock: command('remove the spam', async (operand) => {
      const { repository, nid } = await pickSpammer(app, operand)
      const deleted = await removeSpammer(app, { rid: repository.rid, nid })
      const also = deleted.length > 0 ? ` and deleted ${describeItems(deleted)}` : ''
      app.ui.mention(`Blocked ${repository.people.nameOf(nid)}${also}`)
    }),
    restoreDeleted: command('restore it', async (operand) => {
      const repository = await pickRepository(app, operand)
      await restoreItems(app, repository.rid, await pickHidden(app, repository, operand))
    }),
  }
}
