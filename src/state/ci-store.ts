import { shallowRef } from '@vue/reactivity'
import type { Git } from '../git/git'
import type { CommitJobs } from '../model/ci/ci'
import { messageOf } from '../model/failure'
import { Jobs } from '../radicle/storage/jobs'
import type { Tips } from '../radicle/storage/signed-refs'
import { coalesce } from '../system/reactive'

const nothing: CommitJobs = { runs: [], problems: [] }

/** The verified CI runs of one repository, read for each commit when it is first asked about. */
export class CiStore {
  private readonly jobs: Jobs
  private readonly version = shallowRef(0)
  private readonly read = new Map<string, CommitJobs>()
  private readonly wanted = new Set<string>()
  private readonly changed = new Set<string>()
  private readonly failed = new Set<string>()
  private indexed = false
  private asked = false
  private problem: CommitJobs | undefined

  private readonly work = coalesce(async () => {
    const changed = [...this.changed]
    this.changed.clear()
    try {
      for (const commit of await this.jobs.index(changed)) if (this.read.has(commit)) this.wanted.add(commit)
      this.problem = undefined
    } catch (error) {
      for (const id of changed) this.changed.add(id)
      this.problem = { runs: [], problems: [{ reason: messageOf(error) }] }
    }
    this.indexed = true
    await this.verify()
    this.version.value++
  })

  constructor(storage: Git, tips: ReadonlyMap<string, Tips>) {
    this.jobs = new Jobs(storage, tips)
  }

  /** Undefined while it is being read. */
  of(commit: string): CommitJobs | undefined {
    this.track()
    if (this.problem) return this.problem
    if (this.indexed && !this.jobs.has(commit)) return nothing
    if (!this.read.has(commit) && !this.wanted.has(commit)) {
      this.wanted.add(commit)
      if (this.indexed)
        queueMicrotask(() => {
          if (this.wanted.has(commit)) this.startOnce()
        })
    }
    return this.read.get(commit)
  }

  /** Resolves once these commits are read. */
  async load(commits: Iterable<string>): Promise<void> {
    for (const commit of commits) if (!this.read.has(commit)) this.wanted.add(commit)
    if (this.wanted.size > 0) await this.work()
  }

  update(changedJobs: Iterable<string>): Promise<void> {
    for (const id of changedJobs) this.changed.add(id)
    for (const commit of this.failed) this.wanted.add(commit)
    this.failed.clear()
    return this.indexed && this.changed.size + this.wanted.size === 0 ? Promise.resolve() : this.work()
  }

  commitOfJob(shortId: string): string | undefined {
    this.track()
    return this.jobs.commitOf(shortId)
  }

  recentCommits(): string[] {
    this.track()
    return this.jobs.recentCommits()
  }

  /** How many jobs are too damaged to tell their commit. */
  get unplaced(): number {
    this.track()
    return this.jobs.unplaced.size
  }

  /** Makes the caller depend on every change to CI. */
  track(): number {
    return this.version.value
  }

  private startOnce(): void {
    if (this.asked) return
    this.asked = true
    void this.work()
  }

  private async verify(): Promise<void> {
    this.asked = false
    const commits = [...this.wanted]
    try {
      const present = commits.filter((commit) => this.jobs.has(commit))
      for (const commit of commits) if (!this.jobs.has(commit)) this.read.delete(commit)
      for (const [commit, jobs] of await this.jobs.read(present)) this.read.set(commit, jobs)
    } catch (error) {
      for (const commit of commits) {
        this.read.set(commit, { runs: [], problems: [{ reason: messageOf(error) }] })
        this.failed.add(commit)
      }
    }
    for (const commit of commits) this.wanted.delete(commit)
  }
}
