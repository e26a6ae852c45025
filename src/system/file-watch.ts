import { existsSync, watch, type FSWatcher } from 'node:fs'
import { basename, dirname } from 'node:path'
import { statOf } from './files'
import { coalesce, type Disposable } from './reactive'
import type { Scheduler } from './scheduler'

/** However many files there are. The most recently changed get the watchers, and the poll covers the rest. */
const mostWatchers = 16

export interface WatchOptions {
  pollMs?: number
  /** Whether it is worth a poll just now. */
  polls?: () => boolean
  /** Watch for every file, missing ones too, since it must be noticed while nothing is polled. */
  watchAll?: boolean
}

/** The names that matter in each folder; an empty name stands for all of them. */
type Interests = Map<string, Set<string>>

/**
 * Tells when any of a changing set of files appears, changes or goes. It starts no process. Watchers make it prompt,
 * and a poll makes it certain: folders are removed by `git gc`, and some file systems report nothing.
 */
export class FileWatch {
  private readonly watchers = new Map<string, FSWatcher>()
  private readonly poll: Disposable
  private interests: Interests = new Map()
  private stamp: string | undefined
  private disposed = false

  /** Looks now. The first look counts as a change, so nothing can slip between a first read and the watch. */
  readonly check = coalesce(() => this.look())

  constructor(
    scheduler: Scheduler,
    private readonly list: () => Promise<readonly string[]> | readonly string[],
    private readonly onChange: () => unknown,
    private readonly options: WatchOptions = {},
  ) {
    this.poll = scheduler.every(options.pollMs ?? 400, () => options.polls?.() !== false && this.check())
    void this.check()
  }

  get watcherCount(): number {
    return this.watchers.size
  }

  dispose(): void {
    this.disposed = true
    this.poll.dispose()
    this.watchOnly(new Map())
  }

  private async look(): Promise<void> {
    const paths = await Promise.resolve(this.list()).catch(() => [])
    const files = await Promise.all(paths.map(async (path) => ({ path, info: await statOf(path) })))
    if (this.disposed) return
    const { watchAll } = this.options
    const stamp = files
      .map(({ path, info }) => `${path} ${info ? `${info.ino} ${info.ctimeMs} ${info.size}` : ''}`)
      .join()
    const changed = stamp !== this.stamp
    this.stamp = stamp
    if (!changed && !watchAll) return

    const interests: Interests = new Map()
    for (const { path, info } of files.sort((a, b) => (b.info?.mtimeMs ?? 0) - (a.info?.mtimeMs ?? 0))) {
      if (!info && !watchAll) continue
      let [folder, name] = info?.isDirectory() ? [path, ''] : [dirname(path), basename(path)]
      while (!info && !this.watchers.has(folder) && folder !== dirname(folder) && !existsSync(folder))
        [folder, name] = [dirname(folder), basename(folder)]
      if (watchAll || interests.has(folder) || interests.size < mostWatchers)
        interests.set(folder, (interests.get(folder) ?? new Set<string>()).add(name))
    }
    // What happened in a folder before its watcher was set is found by one more look.
    if (this.watchOnly(interests) && watchAll) void this.check()
    if (changed) this.onChange()
  }

  /** Gives whether a watcher was added. */
  private watchOnly(interests: Interests): boolean {
    this.interests = interests
    for (const folder of this.watchers.keys()) if (!interests.has(folder)) this.unwatch(folder)
    const before = this.watchers.size
    for (const folder of [...interests.keys()].filter((candidate) => !this.watchers.has(candidate))) {
      try {
        const watcher = watch(folder, (_, name) => {
          this.notice(folder, name)
        })
        this.watchers.set(
          folder,
          watcher.on('error', () => this.watchers.delete(folder)),
        )
      } catch {
        // The system is out of watchers, or the folder is gone. The poll still sees it.
      }
    }
    return this.watchers.size > before
  }

  private unwatch(folder: string): void {
    this.watchers.get(folder)?.close()
    this.watchers.delete(folder)
  }

  private notice(folder: string, name: string | null): void {
    const names = this.interests.get(folder)
    // A folder that is removed reports its own name, and its watcher is then dead.
    const mayBeGone = name === basename(folder)
    if (mayBeGone) this.unwatch(folder)
    if (name === null || mayBeGone || names?.has('') || names?.has(name)) void this.check()
  }
}
