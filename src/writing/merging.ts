import { bringCommits, changeFiles, editedFiles, keepCommit, unmergedFiles } from '../git/branches'
import { gitFailure } from '../git/git'
import { Failure } from '../model/failure'
import { shortId } from '../model/ids'
import type { Patch, Revision } from '../model/patch'
import { listOf } from '../model/text'
import * as actions from '../radicle/actions'
import { pushBranch } from '../radicle/push'
import type { MergeRecord } from '../saved/merge-record'
import type { Repository } from '../state/repository'
import type { WorkingCopy } from '../state/working-copy'
import { switchToBranch, type CheckoutResult } from './checkout'
import type { WriteQueue } from './write-queue'

/** `agree` takes the commit that another delegate merged with, which a threshold above one needs. */
export type MergeMethod = 'fast-forward' | 'merge' | 'squash' | 'agree'

export type MergeResult =
  { type: 'merged' } | { type: 'waiting'; delegatesNeeded: number } | { type: 'conflicts'; files: string[] }

/** What a merge builds on: the branch as the delegates agree on it, or this delegate's own where that is ahead. */
export async function mergeBase(repository: Repository, branch: string): Promise<string> {
  const { storage, profile } = repository
  const agreed = await repository.branchHead(branch)
  const own = await storage.commitOf(`refs/namespaces/${profile.nid}/refs/heads/${branch}`)
  return own !== undefined && (await storage.isAncestor(agreed, own)) ? own : agreed
}

/** Another delegate's merge of this revision: the commit it records, and the first of their branch to hold that. */
export async function earlierMerge(repository: Repository, patch: Patch, revision: Revision, base: string) {
  const { storage, profile } = repository
  const merge = patch.merges.find((found) => found.revision === revision.id && found.author !== profile.nid)
  if (!merge) return undefined
  const theirs = `refs/namespaces/${merge.author}/refs/heads/${repository.targetBranchOf(patch)}`
  const commits = await storage.text([
    'rev-list',
    '--ignore-missing',
    '--first-parent',
    '--reverse',
    theirs,
    `^${base}`,
    '--',
  ])
  for (const tip of commits.split('\n').filter(Boolean)) {
    if (await storage.isAncestor(merge.commit, tip))
      return (await storage.isAncestor(base, tip)) ? { ...merge, tip } : undefined
  }
  return undefined
}

/** Merges in the working copy, up to but not including the commit. `finishMerge` does the rest. */
export function beginMerge(
  repository: Repository,
  copy: WorkingCopy,
  patch: Patch,
  revision: Revision,
  method: MergeMethod,
): Promise<CheckoutResult> {
  return copy.exclusively(async () => {
    const { git } = copy
    if (copy.merge.record.value)
      throw new Failure('invalid', 'Another merge is under way here. Continue or undo it first.')
    const edited = await editedFiles(git)
    if (edited.length > 0) return { type: 'in-the-way', files: edited }
    const branch = repository.targetBranchOf(patch)
    const base = await mergeBase(repository, branch)
    const earlier = method === 'agree' ? await earlierMerge(repository, patch, revision, base) : undefined
    const incoming = earlier?.tip ?? revision.head
    await bringCommits(git, repository.storage, [base, incoming])
    const local = await git.commitOf(`refs/heads/${branch}`)
    if (local !== undefined && !(await git.isAncestor(local, base))) {
      throw new Failure(
        'invalid',
        `Your ${branch} has commits that are not pushed, and a merge would publish them. Push them, or move them to a branch.`,
      )
    }

    const switched = await switchToBranch(repository, copy, branch)
    if (switched.type !== 'done') return switched
    const merge = ['merge', '--no-overwrite-ignore', '--no-autostash']
    const behind = await changeFiles(git, [...merge, '--ff-only', base])
    if (behind.length > 0) return { type: 'in-the-way', files: behind }

    const squash = method === 'squash'
    await copy.merge.set({
      version: 1,
      patch: patch.id,
      revision: revision.id,
      branch,
      before: base,
      message: squash
        ? `${patch.title}\n\n${patch.revisions[0].body}\n\nPatch: ${patch.id}`
        : `Merge patch ${shortId(patch.id)}: ${patch.title}`,
      author: squash
        ? await git.text(['log', '-1', '--no-show-signature', '--format=%an <%ae>', revision.head, '--'])
        : undefined,
      records: squash ? undefined : (earlier?.commit ?? revision.head),
    })
    const flags = squash ? ['--squash', '--ff'] : method === 'merge' ? ['--no-ff', '--no-commit'] : ['--ff-only']
    const files = await changeFiles(git, [...merge, ...flags, incoming]).catch(async (error: unknown) => {
      if ((await unmergedFiles(git)).length > 0) return []
      await copy.merge.clear()
      throw error
    })
    if (files.length === 0) return switched
    await copy.merge.clear()
    return { type: 'in-the-way', files }
  })
}

function requireRecord(copy: WorkingCopy): MergeRecord {
  const record = copy.merge.record.value
  if (!record) throw new Failure('invalid', 'No merge of a patch is under way here.')
  if (copy.head.value?.branch !== record.branch)
    throw new Failure('invalid', `The merge was begun on ${record.branch}. Switch to it first.`)
  return record
}

/** Commits, pushes and records the merge, going on from wherever an earlier try stopped. */
export function finishMerge(queue: WriteQueue, repository: Repository, copy: WorkingCopy): Promise<MergeResult> {
  return copy.exclusively(async () => {
    const { git } = copy
    const record = requireRecord(copy)
    const conflicts = await unmergedFiles(git)
    if (conflicts.length > 0) {
      await copy.merge.set({ ...record, conflicted: true })
      return { type: 'conflicts', files: conflicts }
    }

    const staged = (await git.ask(['diff', '--cached', '--quiet'])) === undefined
    if ((await git.commitOf('MERGE_HEAD')) !== undefined || (staged && copy.head.value?.commit === record.before)) {
      const check = await git.attempt(['diff', '--cached', '--check'])
      const marked = check.stdout.toString().match(/^.*(?=:\d+: leftover conflict marker)/gm)
      if (marked && record.conflicted)
        throw new Failure('invalid', `Conflict markers are left in ${listOf([...new Set(marked)])}.`)
      const author = record.author === undefined ? [] : [`--author=${record.author}`]
      const input = record.message.replaceAll('\0', '')
      const outcome = await git.attempt(['commit', '--cleanup=whitespace', '--file=-', ...author], {
        input,
        timeoutMs: 600_000,
      })
      if (outcome.code !== 0) throw gitFailure(outcome)
    }
    const head = await git.text(['rev-parse', 'HEAD'])
    const commit = record.records ?? head
    if (record.records === undefined ? head === record.before : !(await git.isAncestor(commit, head))) {
      await copy.merge.clear()
      throw new Failure(
        'invalid',
        `${record.branch} holds nothing of the patch, so the merge was given up and nothing was pushed.`,
      )
    }
    await copy.merge.set({ ...record, made: record.made ?? head })

    const { rid, profile } = repository
    const ref = { rid, kind: 'patch', id: record.patch } as const
    const own = () =>
      repository.require(ref).merges.find((merge) => merge.author === profile.nid && merge.revision === record.revision)
    await queue.run(repository, async (turn) => {
      await pushBranch({ git, profile, rid, signing: turn.signing }, head, record.branch)
      await turn.current(ref)
      // A push marks the patches whose commits it contains, which a squash's are not.
      if (own()?.commit !== commit) await turn.write(ref, { actions: [actions.merge(record.revision, commit)] })
    })
    if (!own()) throw new Failure('rejected', `${record.branch} was pushed, but Radicle did not record the merge.`)
    await git.text([
      'update-ref',
      `refs/remotes/${copy.remoteName}/${record.branch}`,
      await repository.branchHead(record.branch),
    ])
    await copy.merge.clear()

    const patch = repository.require(ref)
    const agreeing = patch.merges.filter(
      (merge) => merge.revision === record.revision && merge.commit === commit,
    ).length
    if (patch.status === 'merged') return { type: 'merged' }
    return { type: 'waiting', delegatesNeeded: Math.max(1, repository.requireProject().threshold - agreeing) }
  })
}

/** Puts the branch back. Gives the branch that keeps any commits the user made meanwhile. */
export function undoMerge(repository: Repository, copy: WorkingCopy): Promise<string | undefined> {
  return copy.exclusively(async () => {
    const { git } = copy
    const record = requireRecord(copy)
    const head = await git.text(['rev-parse', 'HEAD'])
    const moved = head !== record.before
    if (moved && (await mergeBase(repository, record.branch)) === head) {
      throw new Failure('invalid', `${record.branch} has been pushed already. Continue the merge to record it.`)
    }
    const kept = moved && (head !== record.made || record.conflicted) ? await keepCommit(git, head) : undefined
    await git.text(['reset', moved ? '--keep' : '--merge', record.before])
    await copy.merge.clear()
    return kept
  })
}
