import { spawn, type ChildProcess } from 'node:child_process'
import type { Disposable } from './reactive'
import type { Scheduler } from './scheduler'

/** Reads lists of process ids, and when its input ends, kills those of the last list. */
const script = `let ids = []
require('readline').createInterface({ input: process.stdin })
  .on('line', (line) => (ids = JSON.parse(line)))
  .on('close', () => ids.forEach((id) => { try { process.kill(id, 'SIGKILL') } catch {} }))`

/** Most children end before this, and so cost no watchdog. */
const patienceMs = 700
const lingerMs = 30_000

/** Ends children that outlive a killed host, which cannot do so itself. It runs only while some child is slow. */
export class Watchdog {
  private readonly guarded = new Set<number>()
  private child: ChildProcess | undefined
  private leaving: Disposable | undefined

  constructor(private readonly scheduler: Scheduler) {}

  /** A negative id names a process group. */
  guard(id: number): Disposable {
    const waiting = this.scheduler.after(this.child ? 0 : patienceMs, () => {
      this.guarded.add(id)
      this.tell()
    })
    return {
      dispose: () => {
        waiting.dispose()
        if (this.guarded.delete(id)) this.tell()
      },
    }
  }

  dispose(): void {
    this.leaving?.dispose()
    this.child?.stdin?.end()
    this.child = undefined
  }

  private tell(): void {
    this.leaving?.dispose()
    if (this.guarded.size > 0) this.child ??= this.start()
    else if (this.child) this.leaving = this.scheduler.after(lingerMs, this.dispose.bind(this))
    this.child?.stdin?.write(`${JSON.stringify([...this.guarded])}\n`)
  }

  private start(): ChildProcess {
    const env = { ...process.env, ELECTRON_RUN_AS_NODE: '1', NODE_OPTIONS: '', RAD_PASSPHRASE: undefined }
    const child = spawn(process.execPath, ['-e', script], {
      env,
      detached: true,
      windowsHide: true,
      stdio: ['pipe', 'ignore', 'ignore'],
    })
    child.on('error', () => undefined).stdin.on('error', () => undefined)
    return child
  }
}
