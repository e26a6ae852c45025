import {
  bringCommits,
  forgetDeletedWorktrees,
  keepCommit,
  linkToPatch,
  listBranches,
  track,
  type Branch,
} from '../git/branches'
import { addWorktree, changeFiles, type Switched } from '../git/switching'
import { latestRevision, type Patch, type Revision } from '../model/cobs/patch'
import { Failure } from '../model/failure'
import { shortId } from '../model/ids'
import type { Repository } from '../state/repository'
import type { WorkingCopy } from '../state/working-copy'
import { thisPlatform } from '../system/platform'

export type CheckoutResult =
  /** `kept` names the new branches that hold commits which would otherwise have been dropped. */
  | (Extract<Switched, { type: 'done' }> & { kept: string[] })
  | Extract<Switched, { type: 'in-the-way' }>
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

/** Whether a branch can be moved to another revision with no loss. One of the repository's own branches never can. */
export async function holdsOnlyPatch(repository: Repository, patch: Patch, { name, tip }: Branch): Promise<boolean> {
  return (await repository.storage.commitOf(`refs/heads/${name}`)) === undefined && isPublished(repository, patch, tip)
}

/** A commit made on a detached HEAD is lost from sight by any switch. */
async function detachedWork(repository: Repository, copy: WorkingCopy): Promise<string[]> {
  const { commit, branch } = copy.head.value ?? {}
  if (branch !== undefined || commit === undefined) return []
  const patch = repository.checkouts.patchIn(copy)
  if (patch && (await isPublished(repository, patch, commit))) return []
  return (await copy.git.text(['for-each-ref', '--count=1', `--contains=${commit}`])) === '' ? [commit] : []
}

/** Gives `commits` branches of their own, which stay only if `change` is done. */
async function keeping(
  { git }: WorkingCopy,
  commits: readonly string[],
  change: () => Promise<Switched>,
): Promise<CheckoutResult> {
  const before = (await listBranches(git)).map((branch) => branch.name)
  const kept: string[] = []
  for (const commit of commits) kept.push(await keepCommit(git, commit))
  const takeBack = async () => {
    const others = (await listBranches(git)).filter(({ name }) => before.includes(name))
    const held = [await git.commitOf('HEAD'), ...others.map(({ tip }) => tip)]
    for (const [at, name] of kept.entries())
      if (!before.includes(name) && held.includes(commits[at])) await git.text(['branch', '-D', name])
  }
  const result = await change().catch(async (error: unknown) => {
    await takeBack()
    throw error
  })
  if (result.type === 'done') return { ...result, kept }
  await takeBack()
  return result
}

export const switchTo = ['switch', '--no-overwrite-ignore', '--no-guess']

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

    const usual = `patch/${shortId(patch.id)}`
    const tracks = (branch: Branch) => branch.patch === patch.id
    const tracking = (await listBranches(git)).filter(tracks).map(({ name }) => name)
    await forgetDeletedWorktrees(
      git,
      (path, branch = '') =>
        [usual, ...tracking].includes(branch) || (worktree !== undefined && thisPlatform.samePath(path, worktree)),
    )
    const branches = await listBranches(git)
    const named = (name: string) => branches.find((branch) => branch.name === name)
    const current = copy.head.value?.branch
    // Another patch can share the first seven digits.
    const first = [undefined, patch.id].includes(named(usual)?.patch) ? usual : `patch/${patch.id}`
    const isSecond = current?.startsWith(`${first}-`) && tracking.includes(current) && worktree === undefined
    let name = current !== undefined && isSecond ? current : first

    /** Whether the branch is at the revision, or has only the user's own commits on top of it. */
    const isAt = async ({ tip }: Branch) => {
      if (tip === revision.head) return true
      const later = patch.revisions.slice(patch.revisions.indexOf(revision) + 1).map(({ head }) => head)
      if (!(await git.isAncestor(revision.head, tip)) || (await isPublished(repository, patch, tip))) return false
      for (const head of later)
        if (head !== revision.head && (await git.commitOf(head)) && (await git.isAncestor(head, tip))) return false
      return true
    }
    const isFree = (branch: Branch) => !branch.heldBy && (worktree === undefined || branch.name !== current)
    let ready: Branch | undefined
    for (const branch of branches.filter((each) => each.name === name || tracks(each)))
      if (isFree(branch) && (!ready || branch.name === current) && (await isAt(branch))) ready = branch

    // The branch that the patch was opened from follows it, unless it holds more. It never goes back to an older revision.
    const behind = revision.head === latest ? branches.filter((each) => tracks(each) && isFree(each)) : []
    for (const branch of behind.filter((each) => each.name === current || !named(name))) {
      if (ready && ready.name === current) break
      if (!(await holdsOnlyPatch(repository, patch, branch))) continue
      if (branch.name === current) [name, ready] = [current, undefined]
      else if (!named(name)) name = branch.name
    }

    const own = named(name)
    if (!ready && own && !isFree(own)) {
      if (own.heldBy !== undefined && (worktree === undefined || (await isAt(own))))
        return { type: 'held', branch: name, worktree: own.heldBy }
      // git lets only one worktree have a branch.
      for (let number = 2; named(name); number++) name = `${first}-${number}`
    }

    const replaced = ready ? undefined : named(name)
    const dropped = replaced && !(await isPublished(repository, patch, replaced.tip)) ? [replaced.tip] : []
    const to = { branch: ready?.name ?? name, commit: ready?.tip ?? revision.head }
    const args = [...switchTo, ...(ready ? [to.branch] : ['--no-track', '--force-create', to.branch, to.commit])]
    const result =
      worktree === undefined
        ? await keeping(copy, [...dropped, ...(await detachedWork(repository, copy))], () => changeFiles(git, args, to))
        : await keeping(copy, dropped, () => addWorktree(git, worktree, to))
    if (result.type === 'done') await linkToPatch(git, to.branch, copy.remoteName, patch.id, tracked)
    return result
  })
}

/** Switches to a branch of the repository, making it from storage if the working copy lacks it. */
export async function switchToBranch(repository: Repository, copy: WorkingCopy, name: string): Promise<CheckoutResult> {
  const { git } = copy
  await forgetDeletedWorktrees(git, (_, held) => held === name)
  const branch = (await listBranches(git)).find((candidate) => candidate.name === name)
  if (branch?.heldBy !== undefined) return { type: 'held', branch: name, worktree: branch.heldBy }
  if (name.startsWith('-')) throw new Failure('invalid', `git cannot switch to a branch named ${name}.`)
  const detached = await detachedWork(repository, copy)
  if (branch)
    return keeping(copy, detached, () => changeFiles(git, [...switchTo, name], { branch: name, commit: branch.tip }))
  const head = await repository.branchHead(name)
  await bringCommits(git, repository.storage, [head])
  const args = [...switchTo, '--no-track', '--create', name, head]
  const result = await keeping(copy, detached, () => changeFiles(git, args, { branch: name, commit: head }))
  if (result.type === 'done') await track(git, name, copy.remoteName, name, head)
  return result
}
