import { Failure } from '../model/failure'
import type { Env, Outcome, Runner, Running, RunOptions } from '../system/runner'

/** Shuts out the settings of the machine, the person and the environment. git reads `/dev/null` on Windows too. */
export const withoutSettings: Env = {
  GIT_CONFIG_NOSYSTEM: '1',
  GIT_CONFIG_GLOBAL: '/dev/null',
  GIT_CONFIG_COUNT: undefined,
  GIT_CONFIG_PARAMETERS: undefined,
  GIT_ATTR_NOSYSTEM: '1',
}

const ownFlags = ['--no-replace-objects', '-c', 'core.attributesFile=/dev/null']

/** git, bound to one repository. */
export class Git {
  private constructor(
    readonly runner: Runner,
    readonly dir: string,
    private readonly prefix: readonly string[],
    private readonly env: Env = {},
    private readonly foreign = false,
  ) {}

  /** The person's repository, with their settings and hooks. */
  static inWorkingCopy(runner: Runner, root: string): Git {
    // A file system monitor is a program that the repository's own settings name.
    return new Git(runner, root, ['-C', root, '-c', 'core.fsmonitor=false'], {}, true)
  }

  /** Radicle's storage, or a repository of our own, where the person's settings change no answer. */
  static bare(runner: Runner, gitDir: string): Git {
    return new Git(runner, gitDir, ['--git-dir', gitDir, ...ownFlags], withoutSettings)
  }

  /** A worktree of our own. Its `.git` is named, so that without one no repository above it is taken for it. */
  static inOwnWorktree(runner: Runner, root: string): Git {
    return new Git(runner, root, ['-C', root, '--git-dir=.git', '--work-tree=.', ...ownFlags], withoutSettings)
  }

  with(settings: Readonly<Record<string, string>>, env: Env = {}): Git {
    const flags = Object.entries(settings).flatMap(([key, value]) => ['-c', `${key}=${value}`])
    return new Git(this.runner, this.dir, [...this.prefix, ...flags], { ...this.env, ...env }, this.foreign)
  }

  start(args: readonly string[], options?: RunOptions): Running {
    return this.runner.start('git', [...this.prefix, ...args], this.options(options))
  }

  attempt(args: readonly string[], options?: RunOptions): Promise<Outcome> {
    return this.runner.run('git', [...this.prefix, ...args], this.options(options))
  }

  async bytes(args: readonly string[], options?: RunOptions): Promise<Buffer> {
    const outcome = await this.attempt(args, options)
    if (outcome.code !== 0) throw gitFailure(outcome)
    return outcome.stdout
  }

  async text(args: readonly string[], options?: RunOptions): Promise<string> {
    return (await this.bytes(args, options)).toString().replace(/\n$/, '')
  }

  async lines(args: readonly string[], options?: RunOptions): Promise<string[]> {
    return (await this.text(args, options)).split('\n').filter(Boolean)
  }

  /** For commands that say "no" with exit code 1. */
  async ask(args: readonly string[]): Promise<string | undefined> {
    const outcome = await this.attempt(args)
    if (outcome.code === 1) return undefined
    if (outcome.code !== 0) throw gitFailure(outcome)
    return outcome.stdout.toString().replace(/\n$/, '')
  }

  commitOf(name: string): Promise<string | undefined> {
    return this.ask(['rev-parse', '--quiet', '--verify', '--end-of-options', `${name}^{commit}`])
  }

  treeOf(commit: string): Promise<string> {
    return this.text(['rev-parse', '--verify', `${commit}^{tree}`])
  }

  /** How many commits `head` has that `base` lacks. */
  async distance(base: string, head: string): Promise<number> {
    return Number(await this.text(['rev-list', '--count', head, `^${base}`, '--']))
  }

  async isAncestor(ancestor: string, descendant: string): Promise<boolean> {
    return (await this.ask(['merge-base', '--is-ancestor', ancestor, descendant])) !== undefined
  }

  private options(own: RunOptions = {}): RunOptions {
    return { ...own, foreign: this.foreign, env: { ...this.env, ...own.env } }
  }
}

export function gitFailure({ stdout, stderr, code }: Outcome): Failure {
  const said = (stderr.trim() || stdout.toString().trim())
    .replace(/^(fatal|error): /gm, '')
    .replace(/^hint:.*\n?/gm, '')
  return new Failure('rejected', said.trim().slice(0, 2000) || `git ended with code ${code ?? 'none'}.`)
}
