import type { Git } from '../git/git'
import { limits } from '../model/limits'
import { hashOf } from '../system/files'

/** What a target's history holds of one commit. It only suggests: a trial merge decides. */
export interface Lookalikes {
  isEmpty: boolean
  /** The target's commits that add and remove the same lines, white space included, and were not reverted. Newest first. */
  commits: string[]
}

interface Printed {
  id: string
  heading: string
  lines: string[]
}

async function print(git: Git, flags: readonly string[], names: readonly string[]): Promise<Printed[]> {
  const format = ['--format=commit %H %an %s', '--no-merges', '--no-renames', '--no-ext-diff', '--no-textconv']
  const output = await git.bytes(['log', ...format, ...flags, '--stdin'], { input: `${names.join('\n')}\n` })
  return `\n${output.toString('latin1')}`
    .split('\ncommit ')
    .slice(1)
    .map((record) => {
      const [first = '', ...lines] = record.split('\n').filter(Boolean)
      return { id: first.slice(0, 40), heading: first.slice(41), lines }
    })
}

/** An empty commit can be told only by its author and subject. */
const pathsOf = ({ heading, lines }: Printed) => lines.map((line) => line.slice(line.indexOf('\t'))).join() || heading

/** Hashes of the change, and of the change that undoes it. */
function changeOf({ heading, lines }: Printed): { forward: string; backward: string } {
  if (lines.length === 0) return { forward: heading, backward: '' }
  const side = (marks: RegExp) =>
    lines.flatMap((line) =>
      line.startsWith('diff ') ? line : /^(--- |\+\+\+ )/.test(line) || !marks.test(line) ? [] : line.slice(1),
    )
  const [removed, added] = [side(/^-/), side(/^\+/)]
  return { forward: hashOf(removed, added), backward: hashOf(added, removed) }
}

/** Finds them for the commits of any number of series, in four processes. A merge commit gets no entry. */
export async function lookalikesOf(
  git: Git,
  onto: string,
  series: readonly (readonly string[])[],
): Promise<Map<string, Lookalikes>> {
  const oldest = [...new Set(series.flatMap((commits) => commits[0] ?? []))]
  if (oldest.length === 0) return new Map()
  // A command line holds only so many ids, and without a fork the newest commits are searched.
  const fork = oldest.length <= 500 ? await git.ask(['merge-base', '--octopus', onto, ...oldest]) : undefined
  const [own, history] = await Promise.all([
    print(git, ['--raw', '--no-walk'], [...new Set(series.flat())]),
    print(git, ['--raw', '--topo-order', `--max-count=${limits.commitsMerged}`], fork ? [onto, `^${fork}`] : [onto]),
  ])
  const [ownPaths, theirPaths] = [new Set(own.map(pathsOf)), new Set(history.map(pathsOf))]
  const candidates = history.filter((commit) => ownPaths.has(pathsOf(commit))).map(({ id }) => id)
  const matched = own.filter((commit) => theirPaths.has(pathsOf(commit))).map(({ id }) => id)
  const patches = matched.length > 0 ? await print(git, ['--unified=0', '--no-walk'], [...matched, ...candidates]) : []
  const changes = new Map(patches.map((commit) => [commit.id, changeOf(commit)]))
  const places = new Map<string | undefined, number[]>()
  for (const [place, id] of candidates.entries()) {
    const change = changes.get(id)?.forward
    places.set(change, [...(places.get(change) ?? []), place])
  }

  const found = new Map(own.map(({ id, lines }) => [id, { isEmpty: lines.length === 0, commits: [] as string[] }]))
  for (const commits of series) {
    const ownChanges = new Set(commits.map((id) => changes.get(id)?.forward))
    for (const id of commits) {
      const [change, entry] = [changes.get(id), found.get(id)]
      if (!change || !entry) continue
      // A series can undo a commit of its own, and the target's copy of that is no revert.
      const revert = (!ownChanges.has(change.backward) && places.get(change.backward)?.[0]) ?? false
      const standing = (places.get(change.forward) ?? []).filter((place) => revert === false || place < revert)
      entry.commits = standing.flatMap((place) => candidates[place] ?? [])
    }
  }
  return found
}
