import { join } from 'node:path'
import { shallowRef } from '@vue/reactivity'
import pLimit from 'p-limit'
import type { Git } from '../git/git'
import { readHead, type Head } from '../git/head'
import { configFiles, mayHaveRadicleRemote, type Layout } from '../git/layout'
import { messageOf } from '../model/failure'
import type { Log } from '../model/log'
import { MergeInProgress } from '../saved/merge-record'
import { FileWatch } from '../system/file-watch'
import { textOf } from '../system/files'
import { coalesce } from '../system/reactive'
import type { Scheduler } from '../system/scheduler'

const unread: Head = { commit: undefined, branch: undefined, patch: undefined, remote: undefined }

/** A folder that git manages, and what is checked out in it. */
export class WorkingCopy {
  /** Undefined until first read. With no Radicle remote it is blank, until `refresh` is asked for. */
  readonly head = shallowRef<Head>()
  /** Why git will not read it. */
  readonly problem = shallowRef<string>()
  readonly refresh = coalesce(async () => {
    let head = unread
    try {
      head = await readHead(this.git)
      this.problem.value = undefined
    } catch (error) {
      this.problem.value = messageOf(error)
      this.log.warn(`Could not read ${this.root}: ${this.problem.value}`)
    }
    await this.merge.reload()
    if (JSON.stringify(head) !== JSON.stringify(this.head.value)) this.head.value = head
  })
  readonly merge: MergeInProgress
  private readonly watch: FileWatch
  private readonly turns = pLimit(1)
  private isPlain = true

  constructor(
    readonly git: Git,
    readonly layout: Layout,
    private readonly log: Log,
    scheduler: Scheduler,
  ) {
    this.merge = new MergeInProgress(layout.gitDir)
    const read = () => (this.isPlain ? (this.head.value = unread) : this.refresh())
    this.watch = new FileWatch(scheduler, () => this.files(), read, {
      polls: () => !this.isPlain,
      watchAll: true,
    })
  }

  get root(): string {
    return this.layout.root
  }

  get remoteName(): string {
    return this.head.value?.remote?.name ?? 'rad'
  }

  /** Runs one change to the files at a time, so that a double click finds the first click's work done. */
  exclusively<T>(task: () => Promise<T>): Promise<T> {
    return this.turns(async () => {
      await this.refresh()
      return task().finally(this.refresh)
    })
  }

  dispose(): void {
    this.watch.dispose()
  }

  private async files(): Promise<string[]> {
    this.isPlain = !(await mayHaveRadicleRemote(this.layout))
    if (this.isPlain) return configFiles(this.layout)
    const { gitDir, commonDir } = this.layout
    const headFile = join(gitDir, 'HEAD')
    // Not from `head`: a list that changes after each read of it would set off another read.
    const branch = /^ref: (refs\/heads\/.+)/.exec((await textOf(headFile)) ?? '')?.[1]
    const shared = ['config', 'packed-refs', 'reftable/tables.list', ...(branch === undefined ? [] : [branch])]
    // With reftable, a linked worktree's HEAD is in a table of its own.
    const own = [headFile, join(gitDir, 'reftable', 'tables.list'), this.merge.file]
    return [...own, ...shared.map((name) => join(commonDir, name))]
  }
}
