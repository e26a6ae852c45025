import { changedFiles } from '../../git/changes'
import type { Patch } from '../../model/cobs/patch'
import { Failure } from '../../model/failure'
import { shortId } from '../../model/ids'
import { count, listOf, truncate } from '../../model/text'
import type { Repository } from '../../state/repository'
import type { WorkingCopy } from '../../state/working-copy'
import { openFollowUp, planFollowUp, type FollowUpWish } from '../../writing/follow-up'
import { targetBranches } from '../../writing/proposing/plan'
import type { App } from '../app'
import { asMerger } from './merger'

const mostListed = 8

export async function chooseBackportBranch({ ui }: App, repository: Repository, patch: Patch): Promise<string> {
  const from = repository.targetBranchOf(patch)
  const branches = (await targetBranches(repository)).filter((branch) => branch !== from)
  if (branches.length === 0)
    throw new Failure(
      'invalid',
      `The delegates share no branch but ${from}. To share a release branch, they give it a rule in the identity’s “xyz.radicle.crefs” and push it.`,
    )
  return ui.choose(
    'Backport to which branch?',
    branches.map((value) => ({ value, label: value, icon: 'git-branch' })),
  )
}

/** Shows the revert or the backport of a merged patch, and opens it as a new patch if the person agrees. */
export async function followUp(app: App, repository: Repository, copy: WorkingCopy, wish: FollowUpWish): Promise<void> {
  const { ui } = app
  const show = (id: string) => ui.execute('viewPatchDetails', repository.refOf({ kind: 'patch', id }))
  const plan = await ui.busy(`Preparing the ${wish.type}`, async () => {
    await repository.reader.refresh()
    return planFollowUp(repository, wish)
  })
  const { type, branch, title, description, onto, tree, commits, opened } = plan
  if (opened) {
    ui.inform(`You have opened this ${type} already, as patch ${shortId(opened.id)}.`)
    await show(opened.id)
    return
  }
  const scratch = await repository.diffs.scratch()
  const [files, side] = [await changedFiles(scratch, onto, tree), { dir: scratch.dir }]
  await ui.showDiffs({ title: `as it would be on ${branch}`, old: side, new: side }, files, title)
  const subjects = commits.slice(0, mostListed).map(({ message }) => `• ${truncate(message.split('\n')[0] ?? '', 100)}`)
  const detail = [
    `Title: ${title}\nDescription: ${description}`,
    [
      `${count(commits.length, 'commit')} on ${branch} at ${shortId(onto)}:`,
      ...subjects,
      ...(commits.length > mostListed ? [`• and ${commits.length - mostListed} more`] : []),
    ].join('\n'),
    `It changes ${listOf(files.map(({ path }) => path))}. Nothing lands on ${branch} until the new patch is merged.`,
  ]
  if (!(await ui.confirm(`Publish this ${type} as a new patch?`, detail.join('\n\n'), 'Open Patch'))) return
  const id = await asMerger(app, repository, copy, `Opening the ${type}`, (merger) => openFollowUp(merger, plan))
  if (id !== undefined) await show(id)
}
