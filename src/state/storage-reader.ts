import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { setImmediate } from 'node:timers/promises'
import { computed, shallowRef } from '@vue/reactivity'
import { currentRevision, isActive } from '../model/cobs/patch'
import { messageOf } from '../model/failure'
import type { Log } from '../model/log'
import { cacheFile } from '../radicle/databases'
import { readProject, type Project } from '../radicle/project'
import type { Rad } from '../radicle/rad'
import type { SignedRefs } from '../radicle/storage/signed-refs'
import { FileWatch } from '../system/file-watch'
import { coalesce, disposeAll, type Disposable } from '../system/reactive'
import type { Scheduler } from '../system/scheduler'
import type { CiStore } from './ci-store'
import type { CobStore } from './cob-store'
import type { MergeCheck } from './merge-check'
import { waitsForBranch } from './open-until-moved'

export interface ReaderParts {
  rad: Rad
  rid: string
  storageDir: string
  refs: SignedRefs
  patches: CobStore<'patch'>
  issues: CobStore<'issue'>
  jobs: CiStore
  merges: MergeCheck
  log: Log
  scheduler: Scheduler
}

const retryMs = 5000
/** The wait for what a fetch has yet to write doubles from the first of these to the second. */
const catchUpMs = { first: 50, longest: 300_000 }
/** Comparing with rad's cache looks at every object, so the wait grows with the repository. */
const compareMs = { least: 300, perObject: 10 }

/** Watches one repository's storage, and hands each change to the store that it concerns. */
export class StorageReader {
  readonly project = shallowRef<Project>()
  readonly aliases = shallowRef<ReadonlyMap<string, string>>(new Map())
  /** When storage last changed or was reread, and how many times. */
  readonly updated = shallowRef({ at: Date.now(), count: 0 })
  /** Why storage could not be read. */
  readonly fault = shallowRef<string>()
  readonly problem = computed(() => this.fault.value ?? this.parts.patches.problem.value)
  readonly refresh = coalesce(() => this.reread())
  private readonly watches: FileWatch[]
  private issuesLoading: Promise<void> | undefined
  private issuesShown = false
  private projectStale = true
  private retry: Disposable | undefined
  private catchingUp: Disposable | undefined
  private comparing: Disposable | undefined
  private disposed = false

  constructor(private readonly parts: ReaderParts) {
    const { scheduler, refs } = parts
    const firstRead = this.refresh()
    let looks = 0
    this.watches = [
      new FileWatch(scheduler, () => refs.files(), this.refresh),
      new FileWatch(
        scheduler,
        () => [cacheFile(parts.rad.home)],
        () => {
          // Before the signed refs are known, every patch would seem to be gone.
          if (looks++ > 0) void firstRead.then(this.compareSoon.bind(this))
        },
      ),
    ]
  }

  get hasRead(): boolean {
    return this.updated.value.count > 0
  }

  loadIssues(): Promise<void> {
    return (this.issuesLoading ??= this.refresh().then(async () => {
      this.issuesShown = true
      await this.parts.issues.updateAll()
      this.catchUpSoon(catchUpMs.first)
    }))
  }

  /** Rereads everything, whether or not it seems to have changed. */
  async refreshAll(): Promise<void> {
    const { refs, patches, issues, jobs } = this.parts
    this.projectStale = true
    await this.refresh()
    await Promise.all([
      patches.updateAll(),
      this.issuesShown ? issues.updateAll() : undefined,
      jobs.update(refs.objects.job.keys()),
    ])
    this.catchUpSoon(catchUpMs.first)
  }

  dispose(): void {
    this.disposed = true
    this.retry?.dispose()
    this.catchingUp?.dispose()
    this.comparing?.dispose()
    disposeAll(this.watches)
  }

  private async reread(): Promise<void> {
    const { rid, refs, patches, issues, jobs, merges, log, scheduler } = this.parts
    this.retry?.dispose()
    const present = existsSync(join(this.parts.storageDir, 'HEAD'))
    try {
      const changes = await refs.update()
      if (changes.identity.size > 0) this.projectStale = true
      if (changes.branch.size > 0) merges.noteBranchesMoved()
      if ([...refs.aliases].some(([nid, alias]) => this.aliases.value.get(nid) !== alias))
        this.aliases.value = new Map(refs.aliases)
      // An agreed head moves after the signed refs that move it.
      const ruled = patches.all.value.filter((patch) => waitsForBranch(patch, changes.branch.size > 0))
      await Promise.all([
        present && this.projectStale ? this.rereadProject() : undefined,
        patches.update([...changes.patch, ...ruled.map(({ id }) => id)]),
        this.issuesShown ? issues.update(changes.issue) : undefined,
        jobs.update(changes.job),
      ])
      await jobs.load(patches.all.value.filter(isActive).map((patch) => currentRevision(patch).head))
      const checked = setImmediate().then(async () => {
        await merges.check(this.project.value)
        this.catchUpSoon(catchUpMs.first)
      })
      // The first check reads the most, and commands wait for the first read.
      if (this.hasRead) await checked
      this.fault.value = present ? undefined : `${rid} is not in your Radicle storage. Fetch it to see its patches.`
    } catch (error) {
      this.fault.value = messageOf(error)
    }
    this.updated.value = { at: Date.now(), count: this.updated.value.count + 1 }

    if (this.problem.value === undefined || this.disposed) return
    log.error(`${rid}: ${this.problem.value}`)
    // A missing repository is noticed by the watch when it returns.
    if (present) this.retry = scheduler.after(retryMs, this.refresh)
  }

  /** A fetch writes the signed refs first. What they list, and then rad's cache, follow with nothing more to watch. */
  private catchUpSoon(waitMs: number): void {
    const { patches, issues, merges, scheduler } = this.parts
    this.catchingUp?.dispose()
    if (this.disposed || !(patches.isWaiting || issues.isWaiting || merges.isWaiting)) return
    this.catchingUp = scheduler.after(waitMs, async () => {
      await Promise.all([patches, issues].filter((store) => store.isWaiting).map((store) => store.update([])))
      await merges.check(this.project.value)
      this.catchUpSoon(Math.min(waitMs * 2, catchUpMs.longest))
    })
  }

  /** Deleting another's patch or issue changes nothing but rad's cache, which all repositories share. */
  private compareSoon(): void {
    const { patches, issues, merges, refs, scheduler } = this.parts
    this.catchUpSoon(catchUpMs.first)
    const objects = refs.objects.patch.size + (this.issuesShown ? refs.objects.issue.size : 0)
    this.comparing ??= scheduler.after(Math.max(compareMs.least, objects * compareMs.perObject), async () => {
      this.comparing = undefined
      await Promise.all([patches.compare(), this.issuesShown ? issues.compare() : undefined])
      await merges.check(this.project.value)
      this.catchUpSoon(catchUpMs.first)
    })
  }

  private async rereadProject(): Promise<void> {
    this.projectStale = true
    const project = await readProject(this.parts.rad, this.parts.rid, this.parts.refs.document)
    this.projectStale = false
    if (JSON.stringify(project) !== JSON.stringify(this.project.value)) this.project.value = project
  }
}
