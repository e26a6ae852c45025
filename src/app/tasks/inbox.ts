import { Failure } from '../../model/failure'
import { truncate } from '../../model/text'
import type { Inbox, InboxItem } from '../../state/inbox'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import { commitSource } from '../diffs/sources'

/** What the branch adds to the default branch, or its newest commit when it adds nothing. */
async function openBranch(
  { ui }: App,
  repository: Repository,
  { name, state }: InboxItem,
  head: string | undefined,
): Promise<void> {
  if (head === undefined || state === 'deleted') {
    ui.inform(`The branch ${name} has been deleted.`)
    return
  }
  const target = await repository.branchHead(repository.requireProject().defaultBranch)
  const base = await repository.storage.ask(['merge-base', target, head])
  if (base === undefined || base === head) {
    await ui.execute('openCommit', { rid: repository.rid, commit: head })
    return
  }
  const comparison = {
    title: `branch ${truncate(name, 40)}`,
    old: commitSource(repository, base),
    new: commitSource(repository, head),
  }
  await ui.showDiffs(comparison, await repository.diffs.files({ base, head }), repository.name)
}

/** rad's own listing gives only a title. The revision meant is some peer's newest entry. Undefined where that is unclear. */
async function revisionTitled({ refs, identity }: Repository, wanted: string): Promise<string | undefined> {
  const tips = new Set([...refs.objects.identity.values()].flatMap((byPeer) => [...byPeer.values()]))
  const titled = (await identity.read()).revisions.filter(({ title }) => truncate(title, 200) === truncate(wanted, 200))
  const [only, another] = titled.length > 1 ? titled.filter(({ id }) => tips.has(id)) : titled
  return another ? undefined : only?.id
}

/** Marks a notification read, and opens what it is about. A patch or an issue has its own page for both. */
export async function openNotification(app: App, rid: string, key: string): Promise<void> {
  const { ui } = app
  const repository = await app.workspace.read(rid)
  const { inbox } = repository
  const item = inbox.items.value.get(key)
  if (!item) return
  const head = await inbox.open(item)
  if (item.kind === 'branch') await openBranch(app, repository, item, head)
  else if (item.kind === 'identity')
    await ui.execute('openIdentityChange', {
      rid,
      revision: item.tip ?? (await revisionTitled(repository, item.summary)),
    })
  else if (item.kind === 'job') {
    const commit = inbox.testedIn(item)?.commit
    if (commit === undefined) throw new Failure('not-found', 'The CI job has been deleted, or could not be read.')
    await ui.execute('showCiRuns', { rid, commit })
  } else
    ui.inform(`This notification is about an object of the type ${item.summary}, which this extension cannot show.`)
}

/** The inbox of one stored repository. Asking for it does not open the repository. */
export function inboxOf({ workspace, installation }: App, rid: string): Inbox {
  installation.requireProfile()
  const inbox = workspace.notifications.value?.of(rid)
  if (!inbox) throw new Failure('unreadable', 'The inbox has not been read yet.')
  return inbox
}

/** Once the person agrees, clears what the inbox lists of one repository, or of all. What arrives meanwhile stays. */
export async function clearInboxes(app: App, rid?: string): Promise<void> {
  const inboxes = rid === undefined ? (app.workspace.notifications.value?.inboxes.value ?? []) : [inboxOf(app, rid)]
  const [first, second] = inboxes
  if (!first) throw new Failure('invalid', 'It is empty already.')
  const numbers = inboxes.flatMap((inbox) => inbox.numbersOf())
  const whose = second ? `all ${inboxes.length} repositories` : truncate(first.name, 60)
  const detail = 'They also disappear from `rad inbox`, and cannot be brought back. The patches and issues stay.'
  if (await app.ui.confirm(`Clear the notifications of ${whose}?`, detail, 'Clear')) await first.clear(numbers)
}
