import { join } from 'node:path'
import { Git } from '../../git/git'
import type { Cob, CobKind } from '../../model/cobs/cob'
import { Failure } from '../../model/failure'
import { didOf } from '../../model/ids'
import { count, listOf, truncate } from '../../model/text'
import { refuse } from '../../model/validation'
import { storageDir } from '../../radicle/profile'
import { readDelegates, storedRids } from '../../radicle/storage/withheld'
import type { Inbox, InboxItem } from '../../state/inbox'
import type { Repository } from '../../state/repository'
import { statOf, textOf } from '../../system/files'
import { deleteAndBlock, openedBy, spamProblem } from '../../writing/spam'
import type { App } from '../app'
import { delegateWarning } from './blocking'

/** Those who may have sent an item of the inbox, and the author of what it is about. */
export function peersBehind(inbox: Inbox, item: InboxItem, own: string): string[] {
  return [...new Set([...inbox.sendersOf(item), item.author ?? own])].filter((nid) => nid !== own)
}

/** Those of them whose posts the person may delete as spam. */
export function suspects(inbox: Inbox, item: InboxItem, own: string): string[] {
  return peersBehind(inbox, item, own).filter((nid) => spamProblem(inbox.delegates, own, nid) === undefined)
}

/** It starts no process, since it is asked of every stored repository. */
async function holdsPeer({ dir }: Git, nid: string): Promise<boolean> {
  if (await statOf(join(dir, 'refs', 'namespaces', nid))) return true
  return (await textOf(join(dir, 'packed-refs')))?.includes(` refs/namespaces/${nid}/`) ?? false
}

/** The stored repositories that hold work of a peer, and in which the person may delete it. It opens only those. */
async function spammed({ workspace }: App, named: Repository, nid: string): Promise<Repository[]> {
  const { rad, nid: own } = named.profile
  const found = [named]
  for (const rid of (await storedRids(rad.home)).filter((other) => other !== named.rid)) {
    const storage = Git.bare(rad.runner, storageDir(rad.home, rid))
    if (!(await holdsPeer(storage, nid))) continue
    const delegates = (await readDelegates(storage).catch(() => undefined))?.delegates
    if (spamProblem(delegates, own, nid) === undefined) found.push(await workspace.read(rid))
  }
  return found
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

/** Once the person agrees, blocks a peer and clears their work out of each stored repository. Gives what was deleted. */
export async function removeSpammer(app: App, { rid, nid }: { rid: string; nid: string }): Promise<Cob[]> {
  const named = await app.workspace.read(rid)
  refuse(spamProblem(named.project.value?.delegates, named.profile.nid, nid))
  const repositories = await spammed(app, named, nid)
  const opened = await Promise.all(repositories.map((repository) => openedBy(repository, nid)))
  const spam = opened.flat()
  const affected = repositories.filter((_, index) => opened[index]?.length)
  const where = affected.some((repository) => repository !== named)
    ? `, in ${listOf(
        affected.map(({ name }) => truncate(name, 60)),
        5,
      )},`
    : ''
  const titles = listOf(
    spam.map(({ title }) => `“${truncate(title, 60)}”`),
    3,
  )
  const detail = [
    spam.length > 0 &&
      `This deletes ${titles}${where} from this device, along with any replies of yours. Other nodes keep their copy, so other people can still see it.`,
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
    throw new Failure(
      'rejected',
      `rad could not read ${count(failed.length, 'item')} from storage. Fetch the repository, and try again.`,
    )
}
