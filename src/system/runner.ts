import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process'
import { homedir } from 'node:os'
import { basename, parse } from 'node:path'
import { PassThrough } from 'node:stream'
import { setImmediate } from 'node:timers/promises'
import pLimit from 'p-limit'
import { Failure } from '../model/failure'
import { limits, megabytes } from '../model/limits'
import type { Log } from '../model/log'
import { truncate } from '../model/text'
import { childEnvironment, type Env } from './environment'
import { thisPlatform, type Platform } from './platform'
import { findGit } from './programs'
import type { Disposable } from './reactive'
import { restrictedArgs, restrictedEnv } from './restricted-git'
import type { Scheduler } from './scheduler'
import { Watchdog } from './watchdog'

export type { Env }

export interface RunOptions {
  cwd?: string | undefined
  env?: Env | undefined
  input?: string | Uint8Array | undefined
  timeoutMs?: number | undefined
  maxBytes?: number | undefined
  signal?: AbortSignal | undefined
  /** Takes the output as it comes, in place of collecting it. */
  onOutput?: ((chunk: Buffer) => void) | undefined
  /** The same for what it prints as errors. */
  onErrorOutput?: ((chunk: Buffer) => void) | undefined
  /** What it leaves running is ended with it. Such a child would hold the output open, and so be waited for. */
  leavesNothing?: boolean | undefined
  /** For git: the repository came with the open folder, so its settings are not to be trusted unless that is. */
  foreign?: boolean | undefined
}

export interface Outcome {
  /** Null when a signal ended it. */
  code: number | null
  stdout: Buffer
  stderr: string
}

export interface Running {
  stdin: NodeJS.WritableStream
  done: Promise<Outcome>
}

const defaultTimeoutMs = 30_000
/** Time for git to remove its lock files between being asked to end and being killed. */
const graceMs = 500
/** How long output is still read from a daemon, which has left its parent's process group. */
const strayMs = 2000

/** Children that are fed as they run may wait for others, so they can never fill the pool. */
const poolSize = 8
const mostStreams = 4

export interface Host {
  isTrusted?: () => boolean
  /** The git that the editor's own git extension found. */
  editorGit?: () => Promise<string | undefined>
  platform?: Platform
}

/** Starts every child process: from one pool, with no shell, with a deadline, and ended together with its own children. */
export class Runner {
  readonly platform: Platform
  private readonly stoppers = new Set<(failure: Failure) => void>()
  private readonly pool = pLimit(poolSize)
  private readonly streams = pLimit(mostStreams)
  private readonly watchdog: Watchdog
  private git: Promise<string | undefined> | undefined
  private turn = Promise.resolve()
  private disposed = false

  constructor(
    private readonly log: Log,
    readonly env: Env,
    private readonly scheduler: Scheduler,
    private readonly host: Host = {},
  ) {
    this.platform = host.platform ?? thisPlatform
    this.watchdog = new Watchdog(scheduler)
  }

  isTrusted(): boolean {
    return this.host.isTrusted?.() ?? true
  }

  /** Looks again for the git that the name `git` stands for. */
  findGit(): Promise<string | undefined> {
    return (this.git = findGit(this.env, this.platform, this.host.editorGit))
  }

  /** Rejects only when the program could not run to its end. The exit code is the caller's to judge. */
  run(file: string, args: readonly string[], options: RunOptions = {}): Promise<Outcome> {
    return this.pool(() => this.launch(file, args, options, (stdin) => stdin.end(options.input ?? '')))
  }

  start(file: string, args: readonly string[], options: RunOptions = {}): Running {
    const stdin = new PassThrough()
    return {
      stdin,
      done: this.streams(() => this.pool(() => this.launch(file, args, options, (pipe) => stdin.pipe(pipe)))),
    }
  }

  dispose(): void {
    this.disposed = true
    for (const stop of this.stoppers) stop(new Failure('cancelled', 'The editor is closing.'))
    this.watchdog.dispose()
  }

  private async launch(
    file: string,
    args: readonly string[],
    options: RunOptions,
    feed: (stdin: NodeJS.WritableStream) => unknown,
  ): Promise<Outcome> {
    const name = basename(file)
    const program = file === 'git' ? await (this.git ?? this.findGit()) : file
    if (program === undefined) throw new Failure('not-found', 'git was not found.')
    // Starting a process blocks for some milliseconds, so several never start in one turn of the event loop.
    await (this.turn = this.turn.then(() => setImmediate()))
    const cancelled = new Failure('cancelled', `${name} was cancelled.`)
    if (options.signal?.aborted || this.disposed) throw cancelled
    const restricted = file === 'git' && !this.isTrusted()
    const startedAt = performance.now()
    const child = spawn(program, restricted ? restrictedArgs(args, options.foreign ?? false) : args, {
      // The host's own folder can be the open one, whose repository rad and git would take up.
      cwd: options.cwd ?? parse(homedir()).root,
      env: { ...childEnvironment(this.env), ...options.env, ...(restricted && restrictedEnv) },
      detached: this.platform.hasProcessGroups,
      windowsHide: true,
    })
    const guard = child.pid && this.watchdog.guard(this.platform.hasProcessGroups ? -child.pid : child.pid)
    const { timeoutMs = defaultTimeoutMs, maxBytes = limits.processOutputBytes } = options

    const done = new Promise<Outcome>((resolve, reject) => {
      const stdout: Buffer[] = []
      const stderr: Buffer[] = []
      let size = 0
      let failure: Failure | undefined
      let grace: Disposable | undefined

      const stop = (reason: Failure) => {
        if (failure) return
        failure = reason
        signalGroup(child, 'SIGTERM')
        grace?.dispose()
        grace = this.scheduler.after(graceMs, finish)
      }
      const cancel = () => {
        stop(cancelled)
      }
      const deadline = this.scheduler.after(timeoutMs, () => {
        stop(new Failure('timeout', `${name} did not finish within ${timeoutMs / 1000} seconds.`))
      })
      const collect = (chunks: Buffer[]) => (chunk: Buffer) => {
        size += chunk.length
        if (size <= maxBytes) chunks.push(chunk)
        else stop(new Failure('too-large', `${name} printed more than the limit of ${megabytes(maxBytes)}.`))
      }
      const finish = () => {
        if (!this.stoppers.delete(stop)) return
        if (guard) guard.dispose()
        deadline.dispose()
        grace?.dispose()
        options.signal?.removeEventListener('abort', cancel)
        const ending = failure?.code ?? `exit ${child.exitCode ?? child.signalCode ?? ''}`
        const elapsed = Math.round(performance.now() - startedAt)
        this.log.info(`${name} ${abridged(args.join(' '))} [${ending}, ${elapsed} ms]`)
        if (failure) {
          signalGroup(child, 'SIGKILL')
          reject(failure)
        } else {
          resolve({ code: child.exitCode, stdout: Buffer.concat(stdout), stderr: Buffer.concat(stderr).toString() })
        }
      }

      this.stoppers.add(stop)
      options.signal?.addEventListener('abort', cancel)
      child.stdout.on('data', options.onOutput ?? collect(stdout))
      child.stderr.on('data', options.onErrorOutput ?? collect(stderr))
      child.on('exit', () => {
        if (!options.leavesNothing || failure) return
        signalGroup(child, 'SIGKILL')
        grace = this.scheduler.after(strayMs, () => {
          for (const pipe of [child.stdout, child.stderr]) pipe.destroy()
        })
      })
      // A child that ends without reading its input is judged by how it ends.
      child.stdin.on('error', () => undefined)
      child.on('close', finish)
      child.on('error', (cause) => {
        failure ??= new Failure('not-found', `${name} could not be started: ${cause.message}`, { cause })
        finish()
      })
    })
    feed(child.stdin)
    return done
  }
}

/** With both ends, since git's command comes after paths and settings, and rad's before a long list of ids. */
function abridged(line: string): string {
  return line.length <= 300
    ? truncate(line, 300)
    : `${truncate(line.slice(0, 150), 150)} … ${truncate(line.slice(-150), 150)}`
}

function signalGroup(child: ChildProcessWithoutNullStreams, signal: NodeJS.Signals): void {
  if (child.pid === undefined) return
  try {
    process.kill(-child.pid, signal)
  } catch {
    // The group is gone already, or the system has no process groups.
    child.kill(signal)
  }
}
