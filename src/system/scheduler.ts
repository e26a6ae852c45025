import { autorun, type Disposable } from './reactive'

interface Job {
  dueAt: number
  task(): unknown
  /** Set for a poll. */
  periodMs?: number
}

/** A timer that is set for longer fires at once. */
const longestDelayMs = 2 ** 31 - 1

/** The next whole multiple, so that polls of one period share a wake-up. */
function nextBeat(periodMs: number): number {
  return (Math.floor(performance.now() / periodMs) + 1) * periodMs
}

/** All waiting and polling, on one timer. With nothing due, and polling off, no timer is set. */
export class Scheduler {
  private readonly jobs = new Set<Job>()
  private timer: NodeJS.Timeout | undefined
  private polling = true

  after(delayMs: number, task: () => unknown): Disposable {
    return this.add({ dueAt: performance.now() + delayMs, task })
  }

  every(periodMs: number, task: () => unknown): Disposable {
    return this.add({ dueAt: nextBeat(periodMs), task, periodMs })
  }

  sleep(delayMs: number): Promise<void> {
    return new Promise((resolve) => this.after(delayMs, resolve))
  }

  /** Resolves once the reactive `check` holds, or the time is up. */
  async until(check: () => boolean, timeoutMs: number): Promise<void> {
    const parts: Disposable[] = []
    await new Promise<void>((resolve) => {
      parts.push(
        this.after(timeoutMs, resolve),
        autorun(() => {
          if (check()) resolve()
        }),
      )
    })
    for (const part of parts) part.dispose()
  }

  /** Pauses or resumes what `every` asked for. */
  setPolling(polling: boolean): void {
    this.polling = polling
    this.arm()
  }

  /** Runs every poll once, paused or not. */
  pollNow(): void {
    for (const job of [...this.jobs]) if (job.periodMs !== undefined) job.task()
  }

  private add(job: Job): Disposable {
    this.jobs.add(job)
    this.arm()
    return {
      dispose: () => {
        if (this.jobs.delete(job)) this.arm()
      },
    }
  }

  private active(): Job[] {
    return [...this.jobs].filter((job) => this.polling || job.periodMs === undefined)
  }

  private arm(): void {
    clearTimeout(this.timer)
    const dueAt = this.active().reduce((first, job) => Math.min(first, job.dueAt), Infinity)
    const delayMs = Math.min(longestDelayMs, Math.max(0, Math.ceil(dueAt - performance.now())))
    if (dueAt < Infinity) this.timer = setTimeout(this.wake, delayMs)
  }

  private readonly wake = (): void => {
    try {
      for (const job of this.active()) {
        if (job.dueAt > performance.now() || !this.jobs.has(job)) continue
        if (job.periodMs === undefined) this.jobs.delete(job)
        else job.dueAt = nextBeat(job.periodMs)
        job.task()
      }
    } finally {
      this.arm()
    }
  }
}
