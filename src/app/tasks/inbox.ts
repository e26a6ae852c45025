import { Failure } from '../../model/failure'
import { truncate } from '../../model/text'
import type { InboxItem } from '../../state/inbox'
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

/** Marks a notification read, and opens what it is about. A patch or an issue has its own page for both. */
export async function openNotification(app: App, rid: string, key: string): Promise<void> {
  const { ui } = app
  const repository = app.workspace.require(rid)
  const { inbox, refs } = repository
  const item = inbox.items.value.get(key)
  if (!item) return
  const head = await inbox.open(item)
  if (item.kind === 'branch') await openBranch(app, repository, item, head)
  else if (item.kind === 'identity') {
    // rad gives only the title. The revision meant is some peer's newest entry, and where that is unclear it is asked for.
    const tips = new Set([...refs.objects.identity.values()].flatMap((byPeer) => [...byPeer.values()]))
    const titled = (await repository.identity.read()).revisions.filter(
      ({ title }) => truncate(title, 200) === truncate(item.summary, 200),
    )
    const [only, another] = titled.length > 1 ? titled.filter(({ id }) => tips.has(id)) : titled
    await ui.execute('openIdentityChange', { rid, revision: another ? undefined : only?.id })
  } else if (item.kind === 'job') {
    const commit = repository.jobs.commitOfJob(item.name)
    if (commit === undefined) throw new Failure('not-found', 'The CI job has been deleted, or could not be read.')
    await ui.execute('showCiRuns', { rid, commit })
  } else ui.inform(`This is an object of the type ${item.summary}, for which the editor has no page.`)
}
