import type { CobKind } from '../../model/cobs/cob'
import { Failure } from '../../model/failure'
import { shortId } from '../../model/ids'
import { truncate } from '../../model/text'
import { readOpenings } from '../../radicle/storage/history'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import { command, type Handlers } from '../commands/handler'
import type { Operand } from '../commands/operand'
import { pickCob, pickRepository } from '../pick'
import { nidIn, peerChoice } from '../pick-peer'
import { describeItems, removeSpammer, restoreItems, suspects } from '../tasks/spam'

async function pickSender(app: App, repository: Repository, { kind, id, notification }: Operand): Promise<string> {
  const cob = kind && id !== undefined ? repository.store(kind).get(id) : undefined
  const nids = suspects(repository, repository.inbox.senders().get(notification ?? ''), cob)
  const [only, another] = nids
  if (only === undefined) throw new Failure('invalid', 'That notification is from nobody who can be blocked this way.')
  if (another === undefined) return only
  const choices = nids.map((nid) => ({
    ...peerChoice(nid, repository.people.nameOf(nid)),
    detail: cob && (cob.author === nid ? `Opened the ${cob.kind}` : `Added to the ${cob.kind}`),
  }))
  return app.ui.choose('Several people took part. Whom to block?', choices)
}

async function pickSpammer(app: App, operand: Operand): Promise<{ repository: Repository; nid: string }> {
  const named = nidIn(operand.nid)
  if (named !== undefined || operand.notification !== undefined) {
    const repository = await pickRepository(app, operand)
    return { repository, nid: named ?? (await pickSender(app, repository, operand)) }
  }
  const kind =
    operand.kind ??
    (await app.ui.choose<CobKind>('Is the spam a patch or an issue?', [
      { value: 'patch', label: 'A patch' },
      { value: 'issue', label: 'An issue' },
    ]))
  const { repository, cob } = await pickCob(app, kind, operand, (found, from) => from.mayDeleteAsSpam(found))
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
    throw new Failure('invalid', 'Nothing that other peers still hold was deleted on this device.')
  const openings = await readOpenings(
    repository.storage,
    hidden.map(({ id }) => id),
  )
  const choices = hidden.map((value, index) => {
    const { title, author } = openings[index] ?? {}
    const facts = [value.kind, shortId(value.id), author && repository.people.nameOf(author)]
    return { value, label: truncate(title ?? value.id, 200), description: facts.filter(Boolean).join(' · ') }
  })
  return app.ui.chooseMany('Restore which? A blocked author stays blocked', choices)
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
