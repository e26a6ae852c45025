import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { Failure } from '../model/failure'
import { shortId } from '../model/ids'
import { requireCommits } from './changes'
import type { Git } from './git'
import { patchKey, patchOfBranch, readSettings } from './head'
import { splitNames } from './names'

export interface Branch {
  name: string
  tip: string
  /** The patch that it belongs to. */
  patch: string | undefined
  /** The worktree that has it checked out, when that is another one than this. */
  heldBy: string | undefined
}

export async function listBranches(git: Git): Promise<Branch[]> {
  const format = '--format=%(refname:lstrip=2)%00%(objectname)%00%(HEAD)%00%(worktreepath)'
  const [listing, settings] = await Promise.all([git.lines(['for-each-ref', format, 'refs/heads']), readSettings(git)])
  return listing.map((line) => {
    // By git's own mark, since a path can be spelled in several ways, and for a submodule git gives its git folder.
    const [name = '', tip = '', here, worktree] = line.split('\0')
    return { name, tip, patch: patchOfBranch(settings, name), heldBy: here === '*' || !worktree ? undefined : worktree }
  })
}

/** Fetches from a repository on this machine, whatever the person's settings say about fetching. */
export async function fetchLocally(git: Git, source: string, refspecs: readonly string[]): Promise<void> {
  const quiet = [
    '--quiet',
    '--no-tags',
    '--no-prune',
    '--no-write-fetch-head',
    '--no-recurse-submodules',
    '--no-auto-gc',
  ]
  await git
    .with({ 'protocol.version': '2', 'protocol.file.allow': 'always' })
    .text(['fetch', ...quiet, source, ...refspecs], { timeoutMs: 300_000 })
}

/** Copies commits from Radicle's storage, or a scratch repository, touching no ref. */
export async function bringCommits(git: Git, source: Git, commits: readonly string[]): Promise<void> {
  await requireCommits(source, commits)
  await fetchLocally(git, source.dir, commits)
}

/** The commits that a ref has been at, as far as its reflog tells, and where it is now. */
export async function pastTips(git: Git, ref: string): Promise<string[]> {
  const [reflog, tip] = await Promise.all([git.attempt(['rev-list', '--walk-reflogs', ref, '--']), git.commitOf(ref)])
  return [tip ?? '', ...reflog.stdout.toString().split('\n')].filter(Boolean)
}

/** Whether a commit was ever in a ref's history. `joint` reads both the commit and the working copy's objects. */
export async function hasHeld(git: Git, joint: Git, ref: string, commit: string): Promise<boolean> {
  if ((await joint.commitOf(commit)) === undefined) return false
  const input = `${[commit, ...(await pastTips(git, ref)).map((tip) => `^${tip}`)].join('\n')}\n`
  return (await joint.text(['rev-list', '--max-count=1', '--ignore-missing', '--stdin'], { input })) === ''
}

/** What a working copy holds that no commit does. */
export async function uncommitted(git: Git): Promise<{ staged: string[]; edited: string[]; untracked: string[] }> {
  const flags = ['--porcelain', '-z', '--no-renames', '--untracked-files=normal', '--ignore-submodules=dirty']
  const rows = splitNames(await git.bytes(['status', ...flags]))
  const marked = (mark: RegExp) => rows.filter((row) => mark.test(row)).map((row) => row.slice(3))
  return { staged: marked(/^[^ ?]/), edited: marked(/^.[^ ?]/), untracked: marked(/^\?\?/) }
}

/** Whether a merge, rebase, cherry-pick, revert or bisect is under way. */
export async function isMidOperation(git: Git): Promise<boolean> {
  const gitDir = await git.text(['rev-parse', '--absolute-git-dir'])
  const marks = 'MERGE_HEAD SQUASH_MSG BISECT_LOG rebase-merge rebase-apply sequencer'
  if (marks.split(' ').some((name) => existsSync(join(gitDir, name)))) return true
  // These are refs, so with reftable they are no files.
  return (await Promise.all(['CHERRY_PICK_HEAD', 'REVERT_HEAD'].map((name) => git.commitOf(name)))).some(Boolean)
}

/** Makes git forget worktrees whose folders were deleted, if they hold that branch or were at that path. */
export async function forgetDeletedWorktrees(
  git: Git,
  fits: (path: string, branch: string | undefined) => boolean,
): Promise<void> {
  for (const record of (await git.text(['worktree', 'list', '--porcelain'])).split('\n\n')) {
    const path = /^worktree (.+)/.exec(record)?.[1]
    // git calls no locked worktree prunable, such as one on a drive that is not plugged in.
    if (path === undefined || !/^prunable/m.test(record) || !fits(path, /^branch refs\/heads\/(.+)/m.exec(record)?.[1]))
      continue
    await git.text(existsSync(path) ? ['worktree', 'prune'] : ['worktree', 'remove', path])
  }
}

export async function unmergedFiles(git: Git): Promise<string[]> {
  const stages = splitNames(await git.bytes(['ls-files', '--unmerged', '-z']))
  return [...new Set(stages.map((row) => row.slice(row.indexOf('\t') + 1)))]
}

export async function stash(git: Git, message: string): Promise<void> {
  const before = await git.commitOf('refs/stash')
  await git.text(['stash', 'push', '--include-untracked', `--message=${message}`], { timeoutMs: 300_000 })
  if ((await git.commitOf('refs/stash')) === before)
    throw new Failure('invalid', 'git found nothing to stash. It does not stash changes inside a submodule.')
}

/** Gives a commit a branch of its own, so that moving another branch cannot lose it. */
export async function keepCommit(git: Git, commit: string): Promise<string> {
  const name = `kept/${shortId(commit)}`
  if ((await git.commitOf(`refs/heads/${name}`)) !== commit) await git.text(['branch', '--no-track', name, commit])
  return name
}

/** Makes `branch` track a branch of `remote`, as `git push --set-upstream` would. */
export async function track(git: Git, branch: string, remote: string, upstream: string, commit: string): Promise<void> {
  await git.text(['update-ref', `refs/remotes/${remote}/${upstream}`, commit])
  await git.text(['config', `branch.${branch}.remote`, remote])
  await git.text(['config', `branch.${branch}.merge`, `refs/heads/${upstream}`])
}

/** Makes `branch` the patch's. An upstream of its own stays, and the patch is then noted beside it. */
export async function linkToPatch(
  git: Git,
  branch: string,
  remote: string,
  patch: string,
  commit: string,
): Promise<void> {
  const upstream = (await git.ask(['config', '--get', `branch.${branch}.merge`])) ?? ''
  if (upstream === '' || upstream.startsWith('refs/heads/patches/'))
    await track(git, branch, remote, `patches/${patch}`, commit)
  else await git.text(['config', `branch.${branch}.${patchKey}`, patch])
}
