import { bringCommits, changeFiles, keepCommit, linkToPatch, listBranches, track, type Branch } from '../git/branches'
import { latestRevision, type Patch, type Revision } from '../model/cobs/patch'
import { Failure } from '../model/failure'
import { shortId } from '../model/ids'
import type { Repository } from '../state/repository'
import type { WorkingCopy } from '../state/working-copy'

export type CheckoutResult =
  /** `kept` names the new branches that hold commits which would otherwise have been dropped. */
  | { type: 'done'; kept: string[] }
  | { type: 'in-the-way'; files: string[] }
  | { type: 'held'; branch: string; worktree: string }

// Plain git throughout: `rad patch checkout` can destroy edits, and fails halfway.

/** Whether every commit up to `commit` is in Radicle's storage as part of the patch. */
export async function isPublished(repository: Repository, patch: Patch, commit: string): Promise<boolean> {
  const { storage } = repository
  const heads = patch.revisions.map((revision) => revision.head)
  if (heads.includes(commit)) return true
  if (!(await storage.commitOf(commit))) return false
  return (await storage.text(['rev-list', '--max-count=1', '--ignore-missing', commit, '--not', ...heads])) === ''
}

/** A commit made on a detached HEAD is lost from sight by any switch. */
async function detachedWork(repository: Repository, copy: WorkingCopy): Promise<string[]> {
  const { commit, branch } = copy.head.value ?? {}
  if (branch !== undefined || commit === undefined) return []
  const patch = repository.checkouts.patchIn(copy)
  if (patch && (await isPublished(repository, patch, commit))) return []
  return (await copy.git.text(['for-each-ref', '--count=1', `--contains=${commit}`])) === '' ? [commit] : []
}

async function switchKeeping(
  copy: WorkingCopy,
  commits: readonly string[],
  args: readonly string[],
  wanted: Pick<Branch, 'name' | 'tip'>,
): Promise<CheckoutResult> {
  const { git } = copy
  const before = (await listBranches(git)).map((branch) => branch.name)
  const kept: string[] = []
  for (const commit of commits) kept.push(await keepCommit(git, commit))
  const files = await changeFiles(git, args).catch(async (error: unknown) => {
    // A post-checkout hook's exit code becomes git's, although the checkout is done.
    const now = (await listBranches(git)).find(({ name, tip }) => name === wanted.name && tip === wanted.tip)
    const isHere = (await git.ask(['symbolic-ref', '--quiet', 'HEAD'])) === `refs/heads/${wanted.name}`
    if (now && (isHere || now.heldBy !== undefined)) return []
    throw error
  })
  if (files.length === 0) return { type: 'done', kept }
  for (const name of kept.filter((branch) => !before.includes(branch))) await git.text(['branch', '-D', name])
  return { type: 'in-the-way', files }
}

const switchTo = ['switch', '--no-overwrite-ignore', '--no-guess']

/** Checks a revision out in `copy`, or in a new worktree of it at the path `worktree`. */
export function checkOutRevision(
  repository: Repository,
  copy: WorkingCopy,
  patch: Patch,
  revision: Revision,
  worktree?: string,
): Promise<CheckoutResult> {
  return copy.exclusively(async () => {
    const { git } = copy
    const latest = latestRevision(patch).head
    const tracked = (await repository.storage.commitOf(latest)) ?? revision.head
    await bringCommits(git, repository.storage, [revision.head, tracked])

    const branches = await listBranches(git)
    const tracks = (branch: Branch) => branch.patch === patch.id
    const usual = `patch/${shortId(patch.id)}`
    // Another patch can share the first seven digits.
    const taken = branches.some((branch) => branch.name === usual && !tracks(branch) && branch.patch !== undefined)
    const ours = branches.find((branch) => branch.name === (taken ? `patch/${patch.id}` : usual))

    /** Whether the branch is at the revision, or has only the user's own commits on top of it. */
    const isAt = async ({ tip }: Branch) => {
      if (tip === revision.head) return true
      const later = patch.revisions.slice(patch.revisions.indexOf(revision) + 1).map(({ head }) => head)
      if (!(await git.isAncestor(revision.head, tip)) || (await isPublished(repository, patch, tip))) return false
      for (const head of later)
        if (head !== revision.head && (await git.commitOf(head)) && (await git.isAncestor(head, tip))) return false
      return true
    }
    let ready: Branch | undefined
    const current = copy.head.value?.branch
    for (const branch of branches.filter((candidate) => candidate === ours || tracks(candidate))) {
      const free = branch === ours || (!branch.heldBy && (worktree === undefined || branch.name !== current))
      if (free && (!ready || branch.name === current) && (await isAt(branch))) ready = branch
    }

    const name = ready?.name ?? (taken ? `patch/${patch.id}` : usual)
    const heldBy = (ready ?? ours)?.heldBy ?? (worktree !== undefined && name === current ? copy.root : undefined)
    if (heldBy !== undefined) return { type: 'held', branch: name, worktree: heldBy }

    const dropped = !ready && ours && !(await isPublished(repository, patch, ours.tip)) ? [ours.tip] : []
    const here = ready ? [...switchTo, name] : [...switchTo, '--no-track', '--force-create', name, revision.head]
    const wanted = { name, tip: ready?.tip ?? revision.head }
    const result =
      worktree === undefined
        ? await switchKeeping(copy, [...dropped, ...(await detachedWork(repository, copy))], here, wanted)
        : await switchKeeping(
            copy,
            dropped,
            ['worktree', 'add', ...(ready ? [worktree, name] : ['-B', name, worktree, revision.head])],
            wanted,
          )
    if (result.type === 'done') await linkToPatch(git, name, copy.remoteName, patch.id, tracked)
    return result
  })
}

/** Switches to a branch of the repository, making it from storage if the working copy lacks it. */
export async function switchToBranch(repository: Repository, copy: WorkingCopy, name: string): Promise<CheckoutResult> {
  const { git } = copy
  const branch = (await listBranches(git)).find((candidate) => candidate.name === name)
  if (branch?.heldBy !== undefined) return { type: 'held', branch: name, worktree: branch.heldBy }
  if (name.startsWith('-')) throw new Failure('invalid', `git cannot switch to a branch named ${name}.`)
  const detached = await detachedWork(repository, copy)
  if (branch) return switchKeeping(copy, detached, [...switchTo, name], branch)
  const head = await repository.branchHead(name)
  await bringCommits(git, repository.storage, [head])
  const result = await switchKeeping(copy, detached, [...switchTo, '--no-track', '--create', name, head], {
    name,
    tip: head,
  })
  if (result.type === 'done') await track(git, name, copy.remoteName, name, head)
  return result
}
