import { watch, type FSWatcher } from 'node:fs'
import { stat } from 'node:fs/promises'
import { dirname } from 'node:path'
import { coalesce, type Disposable } from './reactive'
import type { Scheduler } from './scheduler'

/** However many files there are. The most recently changed get the watchers, and the poll covers the rest. */
const mostWatchers = 16

/**
 * Tells when any of a changing set of files appears, changes or goes. It starts no process. Watchers make it prompt,
 * and a poll makes it certain: folders are removed by `git gc`, and some file systems report nothing.
 */
export class FileWatch {
  private readonly watchers = new Map<string, FSWatcher>()
  private readonly poll: Disposable
  private stamp: string | undefined
  private disposed = false

  /** Looks now. The first look counts as a change, so nothing can slip between a first read and the watch. */
  readonly check = coalesce(() => this.look())

  constructor(
    scheduler: Scheduler,
    private readonly list: () => Promise<readonly string[]> | readonly string[],
    private readonly onChange: () => unknown,
    pollMs = 400,
  ) {
    this.poll = scheduler.every(pollMs, this.check)
    void this.check()
  }

  get watcherCount(): number {
    return this.watchers.size
  }

  dispose(): void {
    this.disposed = true
    this.poll.dispose()
    this.watchOnly([])
  }

  private async look(): Promise<void> {
    const paths = await Promise.resolve(this.list()).catch(() => [])
    const files = await Promise.all(
      paths.map(async (path) => ({ path, info: await stat(path).catch(() => undefined) })),
    )
    if (this.disposed) return
    const stamp = files
      .map(({ path, info }) => `${path} ${info ? `${info.ino} ${info.ctimeMs} ${info.size}` : ''}`)
      .join()
    if (stamp === this.stamp) return
    this.stamp = stamp
    const recent = files.filter(({ info }) => info).sort((a, b) => (b.info?.mtimeMs ?? 0) - (a.info?.mtimeMs ?? 0))
    this.watchOnly(
      [...new Set(recent.map(({ path, info }) => (info?.isDirectory() ? path : dirname(path))))].slice(0, mostWatchers),
    )
    this.onChange()
  }

  private watchOnly(folders: readonly string[]): void {
    for (const [folder, watcher] of this.watchers) {
      if (folders.includes(folder)) continue
      watcher.close()
      this.watchers.delete(folder)
    }
    for (const folder of folders.filter((candidate) => !this.watchers.has(candidate))) {
      try {
        const watcher = watch(folder, () => void this.check()).on('error', () => this.watchers.delete(folder))
        this.watchers.set(folder, watcher)
      } catch {
        // The system is out of watchers, or the folder is gone. The poll still sees it.
      }
    }
  }
}
