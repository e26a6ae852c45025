import { Failure } from '../model/failure'
import type { Git } from './git'

/** A line as the commit that last changed it has it. */
export interface Blamed {
  commit: string
  path: string
  line: number
  subject: string
}

const escapes: Partial<Record<string, string>> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' }

/** Even with `core.quotePath` off, git quotes a name that holds a quote, a backslash or a control character. */
function unquoted(name: string): string {
  if (!name.startsWith('"')) return name
  return name
    .slice(1, -1)
    .replace(/\\([0-7]{3}|.)/g, (_, code: string) =>
      code.length === 3 ? String.fromCharCode(parseInt(code, 8)) : (escapes[code] ?? code),
    )
}

/** It follows the file through renames. */
export async function blameLine(git: Git, commit: string, path: string, line: number): Promise<Blamed> {
  const args = ['--literal-pathspecs', 'blame', '--porcelain', `-L${line},${line}`, commit, '--', path]
  const output = await git.with({ 'core.quotePath': 'false' }).text(args, { timeoutMs: 120_000 })
  const [, id, number] = /^([0-9a-f]{40}) (\d+) /.exec(output) ?? []
  const field = (name: string) => new RegExp(`\n${name} ([^\n]*)`).exec(output)?.[1] ?? ''
  if (id === undefined) throw new Failure('unreadable', 'git did not say which commit last changed the line.')
  return { commit: id, path: unquoted(field('filename')), line: Number(number), subject: field('summary') }
}
