import { Failure } from '../model/failure'
import type { Outcome, Runner, Running, RunOptions } from '../system/runner'

/** git, bound to one repository. */
export class Git {
  private constructor(
    readonly runner: Runner,
    readonly dir: string,
    private readonly prefix: readonly string[],
  ) {}

  static inWorkingCopy(runner: Runner, root: string): Git {
    // A file system monitor is a program that the repository's own settings name.
    return new Git(runner, root, ['-C', root, '-c', 'core.fsmonitor=false'])
  }

  static bare(runner: Runner, gitDir: string): Git {
    return new Git(runner, gitDir, ['--git-dir', gitDir, '--no-replace-objects'])
  }

  start(args: readonly string[], options?: RunOptions): Running {
    return this.runner.start('git', [...this.prefix, ...args], options)
  }

  attempt(args: readonly string[], options?: RunOptions): Promise<Outcome> {
    return this.runner.run('git', [...this.prefix, ...args], options)
  }

  async bytes(args: readonly string[], options?: RunOptions): Promise<Buffer> {
    const outcome = await this.attempt(args, options)
    if (outcome.code !== 0) throw gitFailure(outcome)
    return outcome.stdout
  }

  async text(args: readonly string[], options?: RunOptions): Promise<string> {
    return (await this.bytes(args, options)).toString().replace(/\n$/, '')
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

  async isAncestor(ancestor: string, descendant: string): Promise<boolean> {
    return (await this.ask(['merge-base', '--is-ancestor', ancestor, descendant])) !== undefined
  }
}

export function gitFailure({ stdout, stderr, code }: Outcome): Failure {
  const said = (stderr.trim() || stdout.toString().trim())
    .replace(/^(fatal|error): /gm, '')
    .replace(/^hint:.*\n?/gm, '')
  return new Failure('rejected', said.trim().slice(0, 2000) || `git ended with code ${code ?? 'none'}.`)
}
