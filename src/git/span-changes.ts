import { createHash } from 'node:crypto'
import type { Git } from './git'
import { splitNames } from './names'

// What many spans change, each question in two processes. The answer is undefined for a span that has not arrived.

interface Span {
  base: string
  head: string
}

const flags = ['-r', '--always', '--no-renames', '--no-ext-diff', '--no-textconv', '--ignore-submodules=none']
const timeoutMs = 120_000

/** Those of these ids that are commits on this device. */
export async function presentCommits(git: Git, ids: Iterable<string>): Promise<Set<string>> {
  const input = [...new Set(ids)].map((id) => `${id}\n`).join('')
  if (input === '') return new Set()
  const rows = await git.lines(['cat-file', '--batch-check=%(objectname) %(objecttype)'], { input })
  return new Set(rows.flatMap((row) => (row.endsWith(' commit') ? row.slice(0, 40) : [])))
}

async function diffEach<T>(git: Git, spans: readonly Span[], format: string[], parse: (output: Buffer) => T[]) {
  const present = await presentCommits(
    git,
    spans.flatMap(({ base, head }) => [base, head]),
  )
  const hasArrived = ({ base, head }: Span) => present.has(base) && present.has(head)
  // git takes the second commit of a line for the first one's parent, and prints the first one's id before the diff.
  const input = spans.flatMap((span) => (hasArrived(span) ? `${span.head} ${span.base}\n` : [])).join('')
  const output = input && (await git.bytes(['diff-tree', '--stdin', ...flags, ...format], { input, timeoutMs }))
  const answers = (output ? parse(output) : []).values()
  return spans.map((span) => (hasArrived(span) ? answers.next().value : undefined))
}

/** The paths that each span changes, in git's order. A move counts as two. */
export function readChangedPaths(git: Git, spans: readonly Span[]): Promise<(string[] | undefined)[]> {
  return diffEach(git, spans, ['-z', '--raw'], (output) => {
    const lists: string[][] = []
    const fields = splitNames(output).values()
    for (const field of fields) {
      if (field.startsWith(':')) lists.at(-1)?.push(fields.next().value ?? '')
      else lists.push([])
    }
    return lists
  })
}

/** How many lines each span adds and removes. A binary file counts as one, and a move as none. */
export function readSizes(git: Git, spans: readonly Span[]): Promise<(number | undefined)[]> {
  return diffEach(git, spans, ['-z', '--numstat', '--find-renames'], (output) => {
    const sizes: number[] = []
    const fields = splitNames(output).values()
    for (const field of fields) {
      const [, added, removed, path] = /^(\d+|-)\t(\d+|-)\t(.*)/s.exec(field) ?? []
      // The two names of a moved file follow.
      if (path === '') void [fields.next(), fields.next()]
      sizes.push(added === undefined ? 0 : (sizes.pop() ?? 0) + (added === '-' ? 1 : Number(added) + Number(removed)))
    }
    return sizes
  })
}

export interface ChangedLines {
  /** The same for two spans that add and remove the same lines in the same files, wherever in those files. */
  hash: string
  /** Each with its sign, in Latin-1. */
  lines: string[]
}

function changedLinesIn(diff: string): ChangedLines {
  const [hash, lines] = [createHash('sha256'), [] as string[]]
  for (const file of `\n${diff}`.split('\ndiff --git ').slice(1)) {
    const [heading = '', ...hunks] = file.split(/\n@@ [^\n]*/)
    const own = hunks.flatMap((hunk) => hunk.split('\n').filter(Boolean))
    // Where no lines are printed, as for a binary file, only the blobs' ids tell the change.
    hash.update(JSON.stringify([own.length > 0 ? heading.replace(/\nindex [^\n]*/, '') : heading.trimEnd(), own]))
    for (const line of own) lines.push(line)
  }
  return { hash: hash.digest('hex'), lines }
}

/** With `context`, that many lines around each change are part of it. */
export function readChangedLines(git: Git, spans: readonly Span[], context = 0): Promise<(ChangedLines | undefined)[]> {
  return diffEach(git, spans, ['--patch', `--unified=${context}`, '--full-index'], (output) =>
    `\n${output.toString('latin1')}`
      .split(/\n[0-9a-f]{40}(?=\n)/)
      .slice(1)
      .map(changedLinesIn),
  )
}
