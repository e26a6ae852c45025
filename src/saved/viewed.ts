import { mkdir, readdir, rm, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { shallowReactive, shallowRef } from '@vue/reactivity'
import type { Diffs } from '../compare/diffs'
import { interdiff } from '../compare/interdiff'
import type { Span } from '../compare/scratch'
import { currentRevision, type Patch } from '../model/cobs/patch'
import { failedWith, messageOf } from '../model/failure'
import { append } from '../model/grouping'
import { FileWatch } from '../system/file-watch'
import { hashOf } from '../system/files'
import { coalesce } from '../system/reactive'
import type { Scheduler } from '../system/scheduler'

export interface Progress {
  paths: ReadonlySet<string>
  total: number
}

interface Tick {
  file: string
  /** A hash of the file's path and its changed lines. */
  change: string
  /** The revision in which it was ticked. Version 1 did not keep that. */
  span: Span | undefined
}

/** What is known of a revision, for these ticks. `reads` is how often storage had been read when it failed. */
interface Known {
  ticks: readonly Tick[]
  progress?: Progress | undefined
  failure?: { reason: string; reads: number } | undefined
}

/** Whether a change that has the same lines in both is in the same place too, once a rebase is allowed for. */
async function isInPlace(diffs: Diffs, from: Span, to: Span, path: string): Promise<boolean> {
  if (from.base === to.base && from.head === to.head) return true
  try {
    return !(await interdiff(diffs, from, to)).files.some((file) => file.path === path)
  } catch (error) {
    if (failedWith(error, 'missing-commits') || (await diffs.storage.commitOf(from.head)) === undefined) return false
    throw error
  }
}

/** Which changes the user has ticked. A tick is an empty file named after the change, so windows cannot undo each other's. */
export class Viewed {
  private readonly folders: [v1: string, v2: string]
  /** By the id of a patch. */
  private readonly ticks = shallowReactive(new Map<string, readonly Tick[]>())
  /** By the id of a revision. */
  private readonly known = shallowReactive(new Map<string, Known>())
  private readonly fault = shallowRef<string>()
  private readonly watch: FileWatch

  readonly reload = coalesce(async () => {
    const stored = new Map<string, Tick[]>()
    let fault: string | undefined
    for (const folder of this.folders) {
      const names = await readdir(folder).catch((error: unknown) => {
        if ((error as NodeJS.ErrnoException).code !== 'ENOENT') fault = messageOf(error)
        return []
      })
      for (const name of names) {
        const [, patch, change = '', base, head] = /^(\w+)-(\w+)(?:-(\w{40})-(\w{40}))?$/.exec(name) ?? []
        const span = base !== undefined && head !== undefined ? { base, head } : undefined
        if (patch !== undefined) append(stored, patch, { file: join(folder, name), change, span })
      }
    }
    this.fault.value = fault
    for (const patch of this.ticks.keys()) if (!stored.has(patch)) this.ticks.delete(patch)
    for (const [patch, ticks] of stored)
      if (JSON.stringify(ticks) !== JSON.stringify(this.ticks.get(patch))) this.ticks.set(patch, ticks)
  })

  constructor(dataDir: string, scheduler: Scheduler) {
    this.folders = [join(dataDir, 'viewed', 'v1'), join(dataDir, 'viewed', 'v2')]
    this.watch = new FileWatch(scheduler, () => this.folders, this.reload)
  }

  /**
   * Undefined when nothing of the patch is ticked, or while its changes are not known. After a failure they are read
   * again once `reads`, the count of reads of storage, has risen.
   */
  progress(diffs: Diffs, patch: Patch, reads = () => 0): Progress | undefined {
    const ticks = this.ticks.get(patch.id)
    if (!ticks) return undefined
    const known = this.known.get(currentRevision(patch).id)
    if (known?.ticks !== ticks || (known.failure && reads() > known.failure.reads))
      void this.read(diffs, patch, reads())
    return known?.progress
  }

  /** Why `progress` has no answer. */
  problem(patch: Patch): string | undefined {
    const failure = this.ticks.has(patch.id) ? this.known.get(currentRevision(patch).id)?.failure : undefined
    return this.fault.value ?? failure?.reason
  }

  async set(diffs: Diffs, patch: Patch, path: string, viewed: boolean): Promise<void> {
    const change = hashOf(path, (await diffs.fingerprints(currentRevision(patch))).get(path))
    await this.reload()
    if (viewed) await this.write(patch, change)
    else
      for (const tick of this.ticks.get(patch.id) ?? [])
        if (tick.change === change) await rm(tick.file, { force: true })
    await this.reload()
    await this.read(diffs, patch, 0)
  }

  dispose(): void {
    this.watch.dispose()
  }

  private async write(patch: Patch, change: string): Promise<void> {
    const [{ base, head }, [, folder]] = [currentRevision(patch), this.folders]
    await mkdir(folder, { recursive: true })
    await writeFile(join(folder, [patch.id, change, base, head].join('-')), '')
  }

  private async read(diffs: Diffs, patch: Patch, reads: number): Promise<void> {
    const [{ id }, ticks = []] = [currentRevision(patch), this.ticks.get(patch.id)]
    const before = this.known.get(id)
    // The last answer, or the reason for none, stays in sight until the next.
    this.known.set(id, { ...before, ticks, failure: before?.failure && { ...before.failure, reads } })
    const answer = await this.count(diffs, patch, ticks).then(
      (progress) => ({ progress }),
      (error: unknown) => ({ failure: { reason: messageOf(error), reads } }),
    )
    if (this.known.get(id)?.ticks === ticks) this.known.set(id, { ticks, ...answer })
  }

  private async count(diffs: Diffs, patch: Patch, ticks: readonly Tick[]): Promise<Progress> {
    const revision = currentRevision(patch)
    const changes = await diffs.fingerprints(revision)
    const byChange = new Map<string, Tick[]>()
    for (const tick of ticks) append(byChange, tick.change, tick)
    const paths = new Set<string>()
    for (const [path, lines] of changes) {
      const change = hashOf(path, lines)
      const spans = byChange.get(change)?.flatMap(({ span }) => span ?? [])
      // A tick of version 1 belongs to the place where it is first seen. Unwritten, that is tried again next time.
      if (spans?.length === 0) await this.write(patch, change).catch(() => undefined)
      for (const span of spans?.length === 0 ? [revision] : (spans ?? []))
        if (!paths.has(path) && (await isInPlace(diffs, span, revision, path))) paths.add(path)
    }
    return { paths, total: changes.size }
  }
}
