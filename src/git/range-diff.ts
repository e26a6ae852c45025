import { limits } from '../model/limits'
import type { Git } from './git'

/** One line of `git range-diff`. `same` is its "=": the two commits print the same patch. */
export interface Pair {
  before: string | undefined
  after: string | undefined
  same: boolean
}

const oidOrNone = (word: string | undefined) => (word?.startsWith('-') ? undefined : word)

/** Both ranges are `base..head`, and neither is empty. Merge commits are left out, as git leaves them out. */
export async function rangeDiff(git: Git, before: string, after: string): Promise<Pair[]> {
  const flags = ['--no-patch', '--no-color', '--no-notes']
  const lines = await git.with({ 'core.abbrev': '40' }).lines(['range-diff', ...flags, before, after])
  return lines.flatMap((line) => {
    const [, left, sign, right] = /^\s*[\d-]+: +([0-9a-f-]{40}) ([=!<>]) +[\d-]+: +([0-9a-f-]{40})/.exec(line) ?? []
    return sign === undefined ? [] : { before: oidOrNone(left), after: oidOrNone(right), same: sign === '=' }
  })
}

/** The commits of a range that change a binary file, of which a printed patch says only that it differs. */
export async function commitsWithBinaries(git: Git, range: string): Promise<Set<string>> {
  const lines = await git.lines(['log', '--format=%H', '--numstat', `--max-count=${limits.commitsListed}`, range, '--'])
  const found = new Set<string>()
  let commit = ''
  for (const line of lines) {
    if (!line.includes('\t')) commit = line
    else if (line.startsWith('-\t')) found.add(commit)
  }
  return found
}
