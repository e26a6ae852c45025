import { mkdir } from 'node:fs/promises'
import { join } from 'node:path'
import { Failure } from '../model/failure'
import type { Log } from '../model/log'
import type { Scheduler } from './scheduler'

/** A lock whose holder has not touched it for this long belongs to a window that died. */
const staleMs = 6000
const patienceMs = 300_000

/** Runs `task` while no other window writes to the repository: rad loses writes that overlap. */
export async function withWriteLock<T>(
  home: string,
  rid: string,
  { log, scheduler }: { log: Log; scheduler: Scheduler },
  task: () => Promise<T>,
): Promise<T> {
  // In the Radicle home, the one place that every editor using it has in common.
  const folder = join(home, 'editor-locks')
  await mkdir(folder, { recursive: true })
  const options = {
    realpath: false,
    stale: staleMs,
    update: 1000,
    onCompromised: (error: Error) => {
      log.warn(`The write lock of ${rid} was lost: ${error.message}`)
    },
  }
  const { lock } = await import('./lock.lazy')
  const deadline = Date.now() + patienceMs
  while (Date.now() < deadline) {
    const release = await lock(join(folder, rid.replace('rad:', '')), options).catch((error: unknown) => {
      if ((error as NodeJS.ErrnoException).code === 'ELOCKED') return undefined
      throw error
    })
    if (release) return task().finally(() => release().catch(() => undefined))
    await scheduler.sleep(10 + Math.random() * 40)
  }
  throw new Failure('timeout', 'Another window has been writing to this repository for five minutes.')
}
