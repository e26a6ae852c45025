import { mkdir, readdir, rm, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { shallowReactive, shallowRef } from '@vue/reactivity'
import type { Diffs } from '../compare/diffs'
import { currentRevision, type Patch, type Revision } from '../model/cobs/patch'
import { messageOf } from '../model/failure'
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
  /** Why a revision's changes could not be read, and how often storage had been read by then. */
  private readonly failures = shallowReactive(new Map<string, { reason: string; reads: number }>())
  private readonly fault = shallowRef<string>()
  private readonly watch: FileWatch

  readonly reload = coalesce(async () => {
    const stored = new Map<string, Set<string>>()
    let fault: string | undefined
    const names = await readdir(this.folder).catch((error: unknown) => {
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT') fault = messageOf(error)
      return []
    })
    this.fault.value = fault
    for (const name of names) {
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

  /**
   * Undefined when nothing of the patch was ever ticked, or while its changes are not known. After a failure they are
   * read again once `reads`, the count of reads of storage, has risen.
   */
  progress(diffs: Diffs, patch: Patch, reads = () => 0): Progress | undefined {
    const ticks = this.ticks.get(patch.id)
    if (!ticks) return undefined
    const revision = currentRevision(patch)
    const changes = this.fingerprints.get(revision.id)
    const failure = this.failures.get(revision.id)
    if (!this.fingerprints.has(revision.id) || (failure && reads() > failure.reads)) this.read(diffs, revision, reads())
    if (!changes) return undefined
    const paths = [...changes].filter(([path, change]) => ticks.has(hashOf(path, change))).map(([path]) => path)
    return { paths: new Set(paths), total: changes.size }
  }

  /** Why `progress` has no answer. */
  problem(patch: Patch): string | undefined {
    return (
      this.fault.value ?? (this.ticks.has(patch.id) ? this.failures.get(currentRevision(patch).id)?.reason : undefined)
    )
  }

  async set(diffs: Diffs, patch: Patch, path: string, viewed: boolean): Promise<void> {
    const revision = currentRevision(patch)
    const changes = await diffs.fingerprints(revision)
    const file = join(this.folder, `${patch.id}-${hashOf(path, changes.get(path))}`)
    await mkdir(this.folder, { recursive: true })
    await (viewed ? writeFile(file, '') : rm(file, { force: true }))
    this.fingerprints.set(revision.id, changes)
    this.failures.delete(revision.id)
    await this.reload()
  }

  dispose(): void {
    this.watch.dispose()
  }

  private read(diffs: Diffs, revision: Revision, reads: number): void {
    const { id } = revision
    const failure = this.failures.get(id)
    this.fingerprints.set(id, undefined)
    // The reason stays in sight until the next answer.
    if (failure) this.failures.set(id, { ...failure, reads })
    diffs.fingerprints(revision).then(
      (changes) => {
        this.fingerprints.set(id, changes)
        this.failures.delete(id)
      },
      (error: unknown) => this.failures.set(id, { reason: messageOf(error), reads }),
    )
  }
}
