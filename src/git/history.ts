import type { CommitSummary } from '../model/changes/change'
import { limits } from '../model/limits'
import { requireCommits } from './changes'
import { gitFailure, type Git } from './git'

const format = ['--no-show-signature', '-z', '--format=%H%n%P%n%at%n%an%n%s%n%b']

export function parseLog(output: string): CommitSummary[] {
  return output
    .split('\0')
    .filter(Boolean)
    .map((record) => {
      const [id = '', parents = '', at, author = '', subject = '', ...body] = record.split('\n')
      return {
        id,
        parents: parents.split(' ').filter(Boolean),
        at: (Number(at) || 0) * 1000,
        author,
        subject,
        body: body.join('\n').trim(),
      }
    })
}

/** The commits that `head` adds to `base`, oldest first; at most the newest `limits.commitsListed`. */
export async function commitsBetween(git: Git, base: string, head: string): Promise<CommitSummary[]> {
  const range = [`--max-count=${limits.commitsListed}`, '--topo-order', head, `^${base}`, '--']
  const outcome = await git.attempt(['log', ...format, ...range])
  if (outcome.code === 0) return parseLog(outcome.stdout.toString()).reverse()
  await requireCommits(git, [head, base])
  throw gitFailure(outcome)
}

export async function recentCommits(git: Git, from: string, most: number): Promise<CommitSummary[]> {
  return parseLog(await git.text(['log', ...format, '--first-parent', `--max-count=${most}`, from, '--']))
}

/** The commits that changed a file, newest first, through renames. */
export async function fileHistory(git: Git, from: string, path: string): Promise<CommitSummary[]> {
  const most = `--max-count=${limits.commitsListed}`
  return parseLog(await git.text(['--literal-pathspecs', 'log', ...format, '--follow', most, from, '--', path]))
}

export const emptyTree = '4b825dc642cb6eb9a060e54bf8d69288fbee4904'

export function parentOf(commit: CommitSummary): string {
  return commit.parents[0] ?? emptyTree
}
