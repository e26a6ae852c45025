import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { computed, shallowRef } from '@vue/reactivity'
import { messageOf } from '../model/failure'
import type { Log } from '../model/log'
import { currentRevision, isActive } from '../model/patch'
import { readProject, type Project } from '../radicle/project'
import type { Rad } from '../radicle/rad'
import type { SignedRefs } from '../radicle/storage/signed-refs'
import { FileWatch } from '../system/file-watch'
import { coalesce, type Disposable } from '../system/reactive'
import type { Scheduler } from '../system/scheduler'
import type { CiStore } from './ci-store'
import type { CobStore } from './cob-store'

export interface ReaderParts {
  rad: Rad
  rid: string
  storageDir: string
  refs: SignedRefs
  patches: CobStore<'patch'>
  issues: CobStore<'issue'>
  jobs: CiStore
  log: Log
  scheduler: Scheduler
}

const retryMs = 5000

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
  /** Other reads wait for this, so that the first patches get the processor to themselves. */
  private readonly firstRows: Promise<void>
  private readonly watch: FileWatch
  private issuesLoading: Promise<void> | undefined
  private issuesShown = false
  private projectStale = true
  private retry: Disposable | undefined
  private disposed = false

  constructor(private readonly parts: ReaderParts) {
    const { scheduler, patches, refs } = parts
    this.firstRows = scheduler.until(() => patches.hasRows, 1000)
    this.watch = new FileWatch(scheduler, () => refs.files(), this.refresh)
  }

  get hasRead(): boolean {
    return this.updated.value.count > 0
  }

  loadIssues(): Promise<void> {
    return (this.issuesLoading ??= this.refresh().then(() => {
      this.issuesShown = true
      return this.parts.issues.update(this.parts.refs.objects.issue.keys())
    }))
  }

  /** Rereads everything, whether or not it seems to have changed. */
  async refreshAll(): Promise<void> {
    const { refs, patches, issues, jobs } = this.parts
    this.projectStale = true
    await this.refresh()
    await Promise.all([
      patches.update(refs.objects.patch.keys()),
      this.issuesShown ? issues.update(refs.objects.issue.keys()) : undefined,
      jobs.update(refs.objects.job.keys()),
    ])
  }

  dispose(): void {
    this.disposed = true
    this.retry?.dispose()
    this.watch.dispose()
  }

  private async reread(): Promise<void> {
    const { rid, refs, patches, issues, jobs, log, scheduler } = this.parts
    this.retry?.dispose()
    const present = existsSync(join(this.parts.storageDir, 'HEAD'))
    try {
      const project = present && this.projectStale ? this.firstRows.then(() => this.rereadProject()) : undefined
      project?.catch(() => undefined)
      const changes = await refs.update()
      if (refs.aliases.size !== this.aliases.value.size) this.aliases.value = new Map(refs.aliases)
      await Promise.all([
        patches.update(changes.patch),
        this.issuesShown ? issues.update(changes.issue) : undefined,
        this.firstRows.then(() => jobs.update(changes.job)),
        project ?? (present && changes.identity.size > 0 ? this.rereadProject() : undefined),
      ])
      await jobs.load(patches.all.value.filter(isActive).map((patch) => currentRevision(patch).head))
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

  private async rereadProject(): Promise<void> {
    this.projectStale = true
    const project = await readProject(this.parts.rad, this.parts.rid)
    this.projectStale = false
    if (JSON.stringify(project) !== JSON.stringify(this.project.value)) this.project.value = project
  }
}
