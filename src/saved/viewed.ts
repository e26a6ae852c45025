import { mkdir, readdir, rm, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { shallowReactive } from '@vue/reactivity'
import type { Diffs } from '../compare/diffs'
import { currentRevision, type Patch } from '../model/cobs/patch'
import { FileWatch } from '../system/file-watch'
import { hashOf } from '../system/files'
import { coalesce } from '../system/reactive'
import type { Scheduler } from '../system/scheduler'

export interface Progress {
  paths: ReadonlySet<string>
  total: number
}

/** Which changes the user has ticked. A tick is an empty file named after the change, so windows cannot undo each other's. */
export class Viewed {
  private readonly folder: string
  private readonly ticks = shallowReactive(new Map<string, ReadonlySet<string>>())
  private readonly fingerprints = shallowReactive(new Map<string, ReadonlyMap<string, string> | undefined>())
  private readonly watch: FileWatch

  readonly reload = coalesce(async () => {
    const stored = new Map<string, Set<string>>()
    for (const name of await readdir(this.folder).catch(() => [])) {
      const [patch = '', tick = ''] = name.split('-')
      stored.set(patch, (stored.get(patch) ?? new Set<string>()).add(tick))
    }
    for (const patch of this.ticks.keys()) if (!stored.has(patch)) this.ticks.delete(patch)
    for (const [patch, ticks] of stored) {
      if ([...ticks].join() !== [...(this.ticks.get(patch) ?? [])].join()) this.ticks.set(patch, ticks)
    }
  })

  constructor(dataDir: string, scheduler: Scheduler) {
    this.folder = join(dataDir, 'viewed', 'v1')
    this.watch = new FileWatch(scheduler, () => [this.folder], this.reload)
  }

  /** Undefined when nothing of the patch was ever ticked, or while its changes are being read. */
  progress(diffs: Diffs, patch: Patch): Progress | undefined {
    const ticks = this.ticks.get(patch.id)
    if (!ticks) return undefined
    const revision = currentRevision(patch)
    const changes = this.fingerprints.get(revision.id)
    if (!this.fingerprints.has(revision.id)) {
      this.fingerprints.set(revision.id, undefined)
      diffs.fingerprints(revision).then(
        (read) => this.fingerprints.set(revision.id, read),
        () => undefined,
      )
    }
    if (!changes) return undefined
    const paths = [...changes].filter(([path, change]) => ticks.has(hashOf(path, change))).map(([path]) => path)
    return { paths: new Set(paths), total: changes.size }
  }

  async set(diffs: Diffs, patch: Patch, path: string, viewed: boolean): Promise<void> {
    const revision = currentRevision(patch)
    const changes = await diffs.fingerprints(revision)
    const file = join(this.folder, `${patch.id}-${hashOf(path, changes.get(path))}`)
    await mkdir(this.folder, { recursive: true })
    await (viewed ? writeFile(file, '') : rm(file, { force: true }))
    this.fingerprints.set(revision.id, changes)
    await this.reload()
  }

  dispose(): void {
    this.watch.dispose()
  }
}
