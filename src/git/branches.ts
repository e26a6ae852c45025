import { realpath } from 'node:fs/promises'
import { shortId } from '../model/ids'
import { requireCommits } from './changes'
import { gitFailure, type Git } from './git'
import { splitNames } from './names'

export interface Branch {
  name: string
  tip: string
  /** The branch of a remote that it merges from, in full. */
  upstream: string
  /** The worktree that has it checked out, when that is another one than this. */
  heldBy: string | undefined
}

export async function listBranches(git: Git): Promise<Branch[]> {
  const format = '--format=%(refname:lstrip=2)%00%(objectname)%00%(upstream:remoteref)%00%(worktreepath)'
  const [listing, here] = await Promise.all([git.text(['for-each-ref', format, 'refs/heads']), realpath(git.dir)])
  return listing
    .split('\n')
    .filter(Boolean)
    .map((line) => {
      const [name = '', tip = '', upstream = '', worktree = ''] = line.split('\0')
      return { name, tip, upstream, heldBy: worktree === '' || worktree === here ? undefined : worktree }
    })
}

/** Copies commits from Radicle's storage into a working copy, touching no ref. */
export async function bringCommits(git: Git, storage: Git, commits: readonly string[]): Promise<void> {
  await requireCommits(storage, commits)
  const quiet = ['--quiet', '--no-tags', '--no-write-fetch-head', '--no-recurse-submodules']
  await git.text(['-c', 'protocol.version=2', 'fetch', ...quiet, storage.dir, ...commits], { timeoutMs: 300_000 })
}

/** Runs a command that changes the files. Gives the edited or untracked ones that made git refuse, if any did. */
export async function changeFiles(git: Git, args: readonly string[]): Promise<string[]> {
  const outcome = await git.attempt(['-c', 'core.quotePath=false', ...args], { timeoutMs: 300_000 })
  if (outcome.code === 0) return []
  const files = /would be (overwritten|removed)|would lose untracked/.test(outcome.stderr)
    ? outcome.stderr.match(/(?<=^\t).+/gm)
    : null
  if (!files) throw gitFailure(outcome)
  return files
}

export async function editedFiles(git: Git): Promise<string[]> {
  const status = await git.bytes(['status', '--porcelain', '-z', '--no-renames', '--untracked-files=no'])
  return splitNames(status).map((row) => row.slice(3))
}

export async function unmergedFiles(git: Git): Promise<string[]> {
  return splitNames(await git.bytes(['diff', '--name-only', '-z', '--diff-filter=U']))
}

export async function stash(git: Git, message: string): Promise<void> {
  await git.text(['stash', 'push', '--include-untracked', `--message=${message}`], { timeoutMs: 300_000 })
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
