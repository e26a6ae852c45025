import type { Cob, CobKind } from '../../model/cobs/cob'
import { Failure } from '../../model/failure'
import { didOf } from '../../model/ids'
import { count, listOf, truncate } from '../../model/text'
import { refuse } from '../../model/validation'
import type { Repository } from '../../state/repository'
import { deleteAndBlock, openedBy, spamProblem } from '../../writing/spam'
import type { App } from '../app'
import { delegateWarning } from './blocking'

/** Whom an item of the inbox could get blocked: those who may have sent it, and the author of what it is about. */
export function suspects(repository: Repository, senders: readonly string[] = [], cob?: Cob): string[] {
  const nids = new Set([...senders, ...(cob ? [cob.author] : [])])
  return [...nids].filter((nid) => spamProblem(repository, nid) === undefined)
}

export function describeItems(cobs: readonly Cob[]): string {
  const amount = (kind: CobKind) => cobs.filter((cob) => cob.kind === kind).length
  const [patches, issues] = [amount('patch'), amount('issue')]
  return listOf(
    [patches > 0 && count(patches, 'patch', 'patches'), issues > 0 && count(issues, 'issue')].filter(
      (part) => part !== false,
    ),
  )
}

/** Once the person agrees, blocks a peer and clears their work out of each open repository. Gives what was deleted. */
export async function removeSpammer(app: App, { rid, nid }: { rid: string; nid: string }): Promise<Cob[]> {
  const named = app.workspace.require(rid)
  refuse(spamProblem(named, nid))
  const repositories = app.workspace.repositories.value.filter(
    (repository) => repository === named || (repository.refs.heads.has(nid) && !spamProblem(repository, nid)),
  )
  const spam = (await Promise.all(repositories.map((repository) => openedBy(repository, nid)))).flat()
  const titles = listOf(
    spam.map(({ title }) => `“${truncate(title, 60)}”`),
    3,
  )
  const detail = [
    spam.length > 0 &&
      `This deletes ${titles} from this device, along with any replies of yours. Other nodes keep their copy, and people there still see it.`,
    `Their notifications are cleared, and their comments are folded. The block holds for ${didOf(nid)} in every repository.`,
    await delegateWarning(app, nid),
  ]
  const name = named.people.nameOf(nid)
  const [question, button] =
    spam.length > 0
      ? [`Block ${name} and delete their ${describeItems(spam)}?`, 'Delete and Block']
      : [`Block ${name}?`, 'Block']
  if (!(await app.ui.confirm(question, detail.filter(Boolean).join('\n\n'), button)))
    throw new Failure('cancelled', 'The question was dismissed.')
  return app.ui.busy(`Removing the posts of ${name}`, async () => {
    const deleted: Cob[] = []
    try {
      for (const repository of repositories) deleted.push(...(await deleteAndBlock(app.queue, repository, nid)))
    } finally {
      await app.workspace.node.value?.refreshPolicies()
    }
    return deleted
  })
}

export async function restoreItems(
  app: App,
  rid: string,
  items: readonly { kind: CobKind; id: string }[],
): Promise<void> {
  const repository = app.workspace.require(rid)
  await app.ui.busy('Restoring', async () => {
    for (const store of [repository.patches, repository.issues]) {
      const ids = items.flatMap(({ kind, id }) => (kind === store.kind ? id : []))
      if (ids.length > 0) await store.restore(...ids)
    }
  })
  const failed = items.filter(({ kind, id }) => !repository.store(kind).get(id))
  if (failed.length > 0)
    throw new Failure('rejected', `rad could not read ${count(failed.length, 'item')} from storage.`)
}
