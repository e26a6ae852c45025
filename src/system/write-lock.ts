import { mkdir, utimes } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { lock } from 'proper-lockfile'
import { Failure } from '../model/failure'
import type { Log } from '../model/log'
import { statOf } from './files'
import type { Scheduler } from './scheduler'

/** A lock whose holder has not touched it for this long belongs to a window that died. */
const staleMs = 6000
const patienceMs = 300_000

/** Gives a check that backdates a lock which it has seen untouched for too long, whatever date the lock bears. */
function ageing(path: string): () => Promise<void> {
  let seen: { date: number | undefined; at: number } | undefined
  return async () => {
    const date = (await statOf(path))?.mtimeMs
    if (!seen || seen.date !== date) seen = { date, at: performance.now() }
    else if (performance.now() - seen.at > staleMs) await utimes(path, 0, 0).catch(() => undefined)
  }
}

interface Locking {
  scheduler: Scheduler
  /** Called each time that another holds the lock. It ends the wait by throwing. */
  whileHeld(): unknown
  /** Gives the reason with which the task's signal aborts. */
  onLost(error: Error): Failure
}

/**
 * Runs `task` while nothing else holds the lock on `path`, in this window or another. Its signal aborts if the lock is
 * lost, as when the machine slept and another window took over.
 */
export async function withLock<T>(path: string, locking: Locking, task: (lost: AbortSignal) => Promise<T>): Promise<T> {
  await mkdir(dirname(path), { recursive: true })
  const lost = new AbortController()
  const options = {
    realpath: false,
    stale: staleMs,
    update: 1000,
    onCompromised: (error: Error) => {
      lost.abort(locking.onLost(error))
    },
  }
  const age = ageing(`${path}.lock`)
  for (;;) {
    const release = await lock(path, options).catch((error: unknown) => {
      if ((error as NodeJS.ErrnoException).code === 'ELOCKED') return undefined
      throw error
    })
    if (release) return task(lost.signal).finally(() => release().catch(() => undefined))
    await locking.whileHeld()
    await age()
    await locking.scheduler.sleep(10 + Math.random() * 40)
  }
}

/** Runs `task` while no other window writes to the repository: rad loses writes that overlap. */
export function withWriteLock<T>(
  home: string,
  rid: string,
  { log, scheduler }: { log: Log; scheduler: Scheduler },
  task: (lost: AbortSignal) => Promise<T>,
): Promise<T> {
  const deadline = performance.now() + patienceMs
  const whileHeld = () => {
    if (performance.now() >= deadline)
      throw new Failure('timeout', 'Another window has been writing to this repository for five minutes.')
  }
  const onLost = (error: Error) => {
    log.warn(`The write lock of ${rid} was lost: ${error.message}`)
    return new Failure('timeout', 'Another window has taken over writing to this repository.')
  }
  // In the Radicle home, the one place that every editor using it has in common.
  return withLock(join(home, 'editor-locks', rid.replace('rad:', '')), { scheduler, whileHeld, onLost }, task)
}
