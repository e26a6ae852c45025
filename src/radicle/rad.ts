import { delimiter, dirname } from 'node:path'
import * as v from 'valibot'
import { Failure } from '../model/failure'
import { truncate } from '../model/text'
import type { Env, Outcome, Runner, RunOptions } from '../system/runner'

/** The rad program, bound to one Radicle home. */
export class Rad {
  /** What rad, git's remote helper and the node need in order to find the home and each other. */
  readonly env: Env
  /** The same with rad's own folders ahead of the person's, for where no program of theirs is run. */
  readonly ownFirst: Env

  constructor(
    readonly runner: Runner,
    readonly path: string,
    readonly home: string,
    helperFolders: readonly string[] = [],
  ) {
    const [own, theirs] = [[dirname(path), ...helperFolders], runner.env['PATH']?.split(delimiter) ?? []]
    const envWith = (folders: string[]) => ({
      PATH: [...new Set(folders)].filter(Boolean).join(delimiter),
      RAD_HOME: home,
    })
    this.env = envWith([...theirs, ...own])
    this.ownFirst = envWith([...own, ...theirs])
  }

  async attempt(args: readonly string[], options: RunOptions = {}): Promise<Outcome> {
    const run = (given: readonly string[]) =>
      this.runner.run(this.path, given, { ...options, env: { ...this.env, ...options.env } })
    const outcome = await run(args)
    // Up to 1.6, `--timeout` takes a bare number of seconds, and rad refuses anything else before it does a thing.
    const at = args.indexOf('--timeout') + 1
    const wantsBare = at > 0 && outcome.code !== 0 && /invalid (digit|number|value '\d+s')/i.test(complaintOf(outcome))
    return wantsBare ? run(args.with(at, args[at]?.replace(/s$/, '') ?? '')) : outcome
  }

  async text(args: readonly string[], options?: RunOptions): Promise<string> {
    const outcome = await this.attempt(args, options)
    if (outcome.code !== 0) throw await this.failure(outcome)
    return outcome.stdout.toString().trim()
  }

  async json<T>(args: readonly string[], schema: v.GenericSchema<unknown, T>): Promise<T> {
    return parseOutput(await this.text(args), schema)
  }

  async version(): Promise<string> {
    const { stdout } = await this.attempt(['--version'], { timeoutMs: 5000 })
    return truncate(stdout.toString(), 80) || 'a rad of unknown version'
  }

  async failure(outcome: Outcome): Promise<Failure> {
    const said = complaintOf(outcome)
    if (/node must be running|node is (not running|stopped)/i.test(said)) {
      return new Failure('node-stopped', 'Your Radicle node is not running.')
    }
    if (
      /unexpected argument|unrecognized subcommand|invalid option|unknown (operation|command)|not a command/i.test(said)
    ) {
      return new Failure('rejected', `${said} (from ${await this.version()} at ${this.path}; it is too old for this)`)
    }
    return new Failure('rejected', said)
  }
}

/** rad prints its own errors to stdout, and its argument parser's to stderr. */
export function complaintOf({ stdout, stderr, code }: Outcome): string {
  const output = `${stdout.subarray(-20_000).toString()}\n${stderr}`
  const errors = [...output.matchAll(/^(?:✗ Error|error|ERROR): (.*)$/gm)].map((match) => match[1])
  if (errors.length > 0) return truncate(errors.join('; '), 600)
  if (code === null) return 'rad was killed before it finished.'
  return truncate(stderr || output, 600) || `rad ended with code ${code} and no message.`
}

export function parseOutput<T>(text: string, schema: v.GenericSchema<unknown, T>): T {
  let json: unknown
  try {
    json = JSON.parse(text)
  } catch (cause) {
    throw unexpectedOutput(text, cause)
  }
  const result = v.safeParse(schema, json, { abortEarly: true })
  if (result.success) return result.output
  const [issue] = result.issues
  throw new Failure(
    'unreadable',
    `rad's answer was not understood at ${v.getDotPath(issue) ?? 'its top'}: ${truncate(issue.message, 200)}`,
  )
}

export function unexpectedOutput(text: string, cause?: unknown): Failure {
  return new Failure('unreadable', `rad printed something unexpected: “${truncate(text, 80)}”`, { cause })
}

/** The rows of the boxed tables that rad prints, without their borders. */
export function tableRows(output: string): string[] {
  return output
    .split('\n')
    .filter((line) => line.startsWith('│'))
    .map((line) => line.replace(/^│|│$/g, '').trim())
}
