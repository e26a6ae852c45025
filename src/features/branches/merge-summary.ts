import * as vscode from 'vscode'
import { trialMerge } from '../../compare/scratch'
import { answered } from '../../editor/ask'
import { requireCommits } from '../../git/changes'
import { describeCi } from '../../model/ci'
import { shortId } from '../../model/ids'
import {
  isUnresolved,
  latestRevision,
  patchThreads,
  reviewers,
  revisionNumber,
  type Patch,
  type Revision,
} from '../../model/patch'
import { count, listOf, truncate, withoutLinks } from '../../model/text'
import type { Repository } from '../../state/repository'
import { earlierMerge, mergeBase, type MergeMethod } from '../../writing/merging'

/** Shows what a delegate should know before merging, and asks how to merge. */
export async function askHowToMerge(repository: Repository, patch: Patch, revision: Revision): Promise<MergeMethod> {
  const { storage } = repository
  const branch = repository.targetBranchOf(patch)
  const base = await mergeBase(repository, branch)
  await Promise.all([requireCommits(storage, [revision.head]), repository.jobs.load([revision.head])])
  const trial = await trialMerge(await repository.diffs.scratch(), base, revision.head)
  const earlier = await earlierMerge(repository, patch, revision, base)
  const { threshold } = repository.requireProject()
  const names = (nids: readonly string[]) => listOf(nids.map((nid) => repository.people.nameOf(nid)))
  const [accepted, rejected] = [reviewers(revision, 'accept'), reviewers(revision, 'reject')]
  const unresolved = patchThreads(patch).filter(isUnresolved).length

  const facts = [
    `Revision ${revisionNumber(patch, revision.id)} at ${shortId(revision.head)}${revision === latestRevision(patch) ? '' : ', which is not the latest'}`,
    patch.status === 'draft' && 'The patch is still a draft',
    accepted.length > 0 && `Accepted by ${names(accepted)}`,
    rejected.length > 0 && `Rejected by ${names(rejected)}`,
    accepted.length + rejected.length === 0 && 'No verdict on this revision',
    unresolved > 0 ? count(unresolved, 'unresolved thread') : 'No unresolved thread',
    describeCi(repository.ci.of(revision.head)),
    !trial
      ? 'Conflicts cannot be foreseen with a git older than 2.38'
      : trial.conflicts.length > 0
        ? `Conflicts in ${listOf(trial.conflicts)}`
        : 'No conflicts',
    threshold > 1 && `${threshold} delegates must merge it as the same commit`,
    earlier && `${repository.people.nameOf(earlier.author)} has merged it as ${shortId(earlier.tip)}`,
  ]
  const methods = new Map<string, MergeMethod>()
  if (earlier) methods.set('Use the Same Commit', 'agree')
  else if (await storage.isAncestor(base, revision.head)) methods.set('Fast-Forward', 'fast-forward')
  methods.set('Merge Commit', 'merge').set('Squash', 'squash')
  const question = withoutLinks(`Merge “${truncate(patch.title, 80)}” into ${branch} and push?`)
  const detail = withoutLinks(facts.filter(Boolean).join('\n'))
  return answered(
    methods.get(
      (await vscode.window.showInformationMessage(question, { modal: true, detail }, ...methods.keys())) ?? '',
    ),
  )
}
