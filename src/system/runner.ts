import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process'
import { basename } from 'node:path'
import { setImmediate } from 'node:timers/promises'
import { Failure } from '../model/failure'
import { limits, megabytes } from '../model/limits'
import type { Log } from '../model/log'
import { truncate } from '../model/text'
import type { Disposable } from './reactive'
import type { Scheduler } from './scheduler'

export type Env = Readonly<Record<string, string | undefined>>

export interface RunOptions {
  cwd?: string | undefined
  env?: Env | undefined
  input?: string | Uint8Array | undefined
  timeoutMs?: number | undefined
  maxBytes?: number | undefined
  signal?: AbortSignal | undefined
  /** Takes the output as it comes, in place of collecting it. */
  onOutput?: ((chunk: Buffer) => void) | undefined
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

const pinned: Env = {
  LANGUAGE: 'en',
  LC_MESSAGES: 'C',
  NO_COLOR: '1',
  PAGER: 'cat',
  GIT_PAGER: 'cat',
  GIT_EDITOR: 'true',
  GIT_TERMINAL_PROMPT: '0',
  GIT_OPTIONAL_LOCKS: '0',
  GIT_DIR: undefined,
  GIT_WORK_TREE: undefined,
  GIT_INDEX_FILE: undefined,
  // Only a child that signs is handed the passphrase.
  RAD_PASSPHRASE: undefined,
}

/** Starts every child process: with no shell, with a deadline, and ended together with its own children. */
export class Runner {
  private readonly stoppers = new Set<(failure: Failure) => void>()
  private turn = Promise.resolve()
  private disposed = false

  constructor(
    private readonly log: Log,
    readonly env: Env,
    private readonly scheduler: Scheduler,
  ) {}

  /** Rejects only when the program could not run to its end. The exit code is the caller's to judge. */
  async run(file: string, args: readonly string[], options: RunOptions = {}): Promise<Outcome> {
    // Starting a process blocks for some milliseconds, so several never start in one turn of the event loop.
    await (this.turn = this.turn.then(() => setImmediate()))
    const { stdin, done } = this.start(file, args, options)
    stdin.end(options.input ?? '')
    return done
  }

  start(file: string, args: readonly string[], options: RunOptions = {}): Running {
    const name = basename(file)
    const cancelled = new Failure('cancelled', `${name} was cancelled.`)
    if (options.signal?.aborted || this.disposed) throw cancelled
    const startedAt = performance.now()
    const env = { ...this.env, ...pinned, ...options.env }
    const child = spawn(file, args, { cwd: options.cwd, env, detached: process.platform !== 'win32' })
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
        deadline.dispose()
        grace?.dispose()
        options.signal?.removeEventListener('abort', cancel)
        const ending = failure?.code ?? `exit ${child.exitCode ?? child.signalCode ?? ''}`
        const elapsed = Math.round(performance.now() - startedAt)
        this.log.info(`${name} ${truncate(args.join(' '), 200)} [${ending}, ${elapsed} ms]`)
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
      child.stderr.on('data', collect(stderr))
      // A child that ends without reading its input is judged by how it ends.
      child.stdin.on('error', () => undefined)
      child.on('close', finish)
      child.on('error', (cause) => {
        failure ??= new Failure('not-found', `${name} could not be started: ${cause.message}`, { cause })
        finish()
      })
    })
    return { stdin: child.stdin, done }
  }

  dispose(): void {
    this.disposed = true
    for (const stop of this.stoppers) stop(new Failure('cancelled', 'The editor is closing.'))
  }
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
