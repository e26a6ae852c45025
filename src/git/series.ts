import { Failure } from '../model/failure'
import { limits } from '../model/limits'
import { count } from '../model/text'
import type { Git } from './git'

export interface Author {
  name: string
  email: string
  /** Seconds and zone, as git stores them. */
  date: string
}

/** A commit, with all that making it again on another parent needs. */
export interface SeriesCommit {
  id: string
  parents: string[]
  tree: string
  author: Author
  subject: string
  message: string
  trailers: string[]
}

const fields = ['%H', '%P', '%T', '%an', '%ae', '%ad', '%s', '%B', '%(trailers:only,unfold)']

async function readLog(git: Git, range: readonly string[], input?: string): Promise<SeriesCommit[]> {
  const format = ['-z', '--date=raw', '--encoding=UTF-8', `--format=${fields.join('%x00')}`]
  const values = (await git.bytes(['log', ...format, ...range], { input })).toString().split('\0')
  const series: SeriesCommit[] = []
  for (let at = 0; at + fields.length <= values.length; at += fields.length) {
    const [
      id = '',
      parents = '',
      tree = '',
      name = '',
      email = '',
      date = '',
      subject = '',
      message = '',
      trailers = '',
    ] = values.slice(at, at + fields.length)
    series.push({
      ...{ id, tree, subject, message },
      parents: parents.split(' ').filter(Boolean),
      author: { name, email, date },
      trailers: trailers.split('\n').filter(Boolean),
    })
  }
  return series
}

/** By id. */
export async function readCommits(git: Git, ids: readonly string[]): Promise<Map<string, SeriesCommit>> {
  const commits = ids.length > 0 ? await readLog(git, ['--no-walk', '--stdin'], `${ids.join('\n')}\n`) : []
  return new Map(commits.map((commit) => [commit.id, commit]))
}

/** Every commit that `head` has and `base` lacks, parents first. */
export async function readSeries(git: Git, base: string, head: string): Promise<SeriesCommit[]> {
  const order = ['--topo-order', '--reverse']
  const series = await readLog(git, [`--max-count=${limits.commitsMerged + 1}`, ...order, head, `^${base}`, '--'])
  if (series.length <= limits.commitsMerged) return series
  throw new Failure('too-large', `It has more than the limit of ${count(limits.commitsMerged, 'commit')}.`)
}

/** The commits of `head` for which `other` has another commit that makes the same change. */
export async function pickedCommits(git: Git, other: string, head: string): Promise<Set<string>> {
  const marked = await git.lines([
    'rev-list',
    '--cherry-mark',
    '--right-only',
    '--no-merges',
    `${other}...${head}`,
    '--',
  ])
  return new Set(marked.filter((line) => line.startsWith('=')).map((line) => line.slice(1)))
}
