import { commitSource } from '../../app/diffs/sources'
import { execute } from '../../editor/commands'
import { openDiffs } from '../../editor/diffs/open'
import { inform } from '../../editor/notify'
import { Failure } from '../../model/failure'
import { truncate } from '../../model/text'
import type { InboxItem } from '../../state/inbox'
import type { Repository } from '../../state/repository'

/** What the branch adds to the default branch, or its newest commit when it adds nothing. */
async function openBranch(repository: Repository, { name, state }: InboxItem, head: string | undefined): Promise<void> {
  if (head === undefined || state === 'deleted') {
    inform(`The branch ${name} has been deleted.`)
    return
  }
  const target = await repository.branchHead(repository.requireProject().defaultBranch)
  const base = await repository.storage.ask(['merge-base', target, head])
  if (base === undefined || base === head) {
    await execute('openCommit', { rid: repository.rid, commit: head })
    return
  }
  const comparison = {
    title: `branch ${truncate(name, 40)}`,
    old: commitSource(repository, base),
    new: commitSource(repository, head),
  }
  await openDiffs(comparison, await repository.diffs.files({ base, head }), repository.name)
}

/** Marks a notification read, and opens what it is about. A patch or an issue has its own page for both. */
export async function openNotification(repository: Repository, item: InboxItem): Promise<void> {
  const { rid, inbox, refs } = repository
  const head = await inbox.open(item)
  if (item.kind === 'branch') await openBranch(repository, item, head)
  else if (item.kind === 'identity') {
    // rad gives only the title. The revision meant is some peer's newest entry, and where that is unclear it is asked for.
    const tips = new Set([...refs.objects.identity.values()].flatMap((byPeer) => [...byPeer.values()]))
    const titled = (await repository.identity.read()).revisions.filter(
      ({ title }) => truncate(title, 200) === truncate(item.summary, 200),
    )
    const [only, another] = titled.length > 1 ? titled.filter(({ id }) => tips.has(id)) : titled
    await execute('openIdentityChange', { rid, revision: another ? undefined : only?.id })
  } else if (item.kind === 'job') {
    const commit = repository.jobs.commitOfJob(item.name)
    if (commit === undefined) throw new Failure('not-found', 'The CI job has been deleted, or could not be read.')
    await execute('showCiRuns', { rid, commit })
  } else inform(`This is an object of the type ${item.summary}, for which the editor has no page.`)
}
