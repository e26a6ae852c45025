import { existsSync } from 'node:fs'
import { readdir } from 'node:fs/promises'
import { join } from 'node:path'
import { computed, shallowRef } from '@vue/reactivity'
import { Git } from '../git/git'
import { layoutAround, layoutAt, type Layout } from '../git/layout'
import type { CobKind } from '../model/cobs/cob'
import { Failure } from '../model/failure'
import { ridPattern } from '../model/ids'
import type { Log } from '../model/log'
import { namesFrom, type Names } from '../model/network/people'
import { Databases } from '../radicle/databases'
import { storageDir, type Profile } from '../radicle/profile'
import { FileWatch } from '../system/file-watch'
import { autorun, coalesce, disposeAll, onChange, type Disposable } from '../system/reactive'
import type { Runner } from '../system/runner'
import type { Scheduler } from '../system/scheduler'
import type { CiSettings } from './ci-verdicts'
import type { Installation } from './installation'
import { LocalNode } from './local-node'
import { Notifications } from './notifications'
import { Repository } from './repository'
import { WorkingCopy } from './working-copy'

export interface WorkspaceContext {
  runner: Runner
  log: Log
  scheduler: Scheduler
  installation: Installation
  dataDir: string
  folders(): readonly string[]
  ciSettings(): CiSettings
}

const mostSubfolders = 200
const tickMs = 20_000
const startMs = 10_000

/** The working copies in the open folders, their Radicle repositories, and those that were opened from storage. */
export class Workspace {
  /** Undefined until the folders have been searched. */
  readonly copies = shallowRef<readonly WorkingCopy[]>()
  /** Those that have a working copy in this window. */
  readonly repositories = shallowRef<readonly Repository[]>([])
  /** Those, and then the ones with no working copy in which something has been opened. */
  readonly all = computed(() => [...this.repositories.value, ...this.visited.value])
  readonly node = shallowRef<LocalNode>()
  /** The inbox of every repository in storage. */
  readonly notifications = shallowRef<Notifications>()
  /** The time, as far as relative times and stalled runs need it. */
  readonly now = shallowRef(Date.now())
  readonly discover = coalesce(() => this.search())
  private readonly visited = shallowRef<readonly Repository[]>([])
  private profile: Profile | undefined
  private databases: Databases | undefined
  private readonly parts: Disposable[]
  private readonly watch: FileWatch
  private disposed = false

  constructor(private readonly context: WorkspaceContext) {
    this.watch = new FileWatch(context.scheduler, () => this.watched(), this.discover, { pollMs: 5000, watchAll: true })
    this.parts = [
      context.scheduler.every(tickMs, () => (this.now.value = Date.now())),
      this.watch,
      // With no Radicle repository open, watchers alone tell when one appears.
      autorun(() => {
        context.scheduler.setPolling(this.all.value.length > 0 || (this.notifications.value?.isShown.value ?? false))
      }),
      onChange(
        () => context.installation.confirmed.value,
        () =>
          void Promise.all(
            this.all.value
              .filter((repository) => repository.reader.problem.value)
              .map((repository) => repository.reader.refresh()),
          ),
      ),
      autorun(() => {
        this.reconcile(context.installation.profile, this.copies.value ?? [])
      }),
    ]
  }

  /** Whether it is known yet which repositories there are. */
  get settled(): boolean {
    const copies = this.copies.value
    return (
      this.context.installation.setup.value.type !== 'starting' && (copies?.every((copy) => copy.head.value) ?? false)
    )
  }

  /** Whether a list of this kind has something to show, or is known to have nothing. */
  hasRows(kind: CobKind): boolean {
    const repositories = this.repositories.value
    return repositories.length === 0
      ? this.settled
      : repositories.some((repository) => repository.store(kind).hasRows && repository.canGroup)
  }

  /** It opens nothing, so it can be read reactively. */
  find(rid: string): Repository | undefined {
    return this.all.value.find((repository) => repository.rid === rid)
  }

  isStored(rid: string): boolean {
    const home = this.profile?.rad.home
    return home !== undefined && ridPattern.test(rid) && existsSync(join(storageDir(home, rid), 'HEAD'))
  }

  /** One with no working copy here is opened from storage, and stays open. Undefined if storage lacks it. */
  open(rid: string): Repository | undefined {
    const known = this.find(rid)
    if (known || this.disposed || !this.isStored(rid)) return known
    const repository = this.make(rid)
    if (repository) this.visited.value = [...this.visited.value, repository]
    return repository
  }

  /** As `open`, but it throws. What it has just opened has not been read yet. */
  require(rid: string): Repository {
    const repository = this.open(rid)
    if (repository) return repository
    throw new Failure('not-found', `The repository ${rid} is not on this device. Clone it first.`)
  }

  /** As `require`, once the window has started and the repository has been read. */
  async read(rid: string): Promise<Repository> {
    if (!this.find(rid)) await this.context.scheduler.until(() => this.settled, startMs)
    this.context.installation.requireProfile()
    const repository = this.require(rid)
    if (!repository.reader.hasRead) await repository.reader.refresh()
    return repository
  }

  /** What these peers are called, whether or not they have written to a repository that is open. */
  async namesOf(nids: readonly string[]): Promise<Names> {
    const announced = await this.databases?.announcedAliases(nids)
    const inRepositories = this.all.value.flatMap(({ people }) => [...people.aliases.value])
    const inPolicies = this.node.value?.peers.value?.flatMap(({ nid, alias }) => (alias ? [[nid, alias] as const] : []))
    const own = this.profile ? [[this.profile.nid, this.profile.alias] as const] : []
    return namesFrom(new Map([...inRepositories, ...(announced ?? []), ...(inPolicies ?? []), ...own]))
  }

  dispose(): void {
    this.disposed = true
    disposeAll([...this.parts, ...this.all.value, ...(this.copies.value ?? [])])
    this.node.value?.dispose()
    this.notifications.value?.dispose()
  }

  /** The folders directly inside the open ones, as VS Code's own search for repositories goes. */
  private async subfolders(): Promise<string[]> {
    const lists = this.context.folders().map(async (folder) => {
      const entries = await readdir(folder, { withFileTypes: true }).catch(() => [])
      return entries
        .filter((entry) => (entry.isDirectory() || entry.isSymbolicLink()) && !entry.name.startsWith('.'))
        .slice(0, mostSubfolders)
        .map((entry) => join(folder, entry.name))
    })
    return (await Promise.all(lists)).flat()
  }

  /** What `git init` and `git clone` change. */
  private async watched(): Promise<string[]> {
    const open = this.context.folders()
    const known = new Set(this.copies.value?.map(({ root }) => root))
    const others = [...open, ...(await this.subfolders())].filter((folder) => !known.has(folder))
    return [...open, ...others.map((folder) => join(folder, '.git', 'HEAD'))]
  }

  private async search(): Promise<void> {
    const { runner, log, scheduler } = this.context
    const layouts = await Promise.all([
      ...this.context.folders().map(layoutAround),
      ...(await this.subfolders()).map(layoutAt),
    ])
    if (this.disposed) return
    const before = this.copies.value ?? []
    const byGitDir = new Map<string, Layout>()
    for (const layout of layouts) if (layout && !byGitDir.has(layout.gitDir)) byGitDir.set(layout.gitDir, layout)
    const copies = [...byGitDir.values()].map(
      (layout) =>
        before.find((copy) => copy.root === layout.root) ??
        new WorkingCopy(Git.inWorkingCopy(runner, layout.root), layout, log, scheduler),
    )
    disposeAll(before.filter((copy) => !copies.includes(copy)))
    if (!this.copies.value || !sameItems(before, copies)) this.copies.value = copies
    void this.watch.check()
  }

  private reconcile(profile: Profile | undefined, copies: readonly WorkingCopy[]): void {
    const before = this.all.value
    const kept = profile === this.profile ? before : []
    if (profile !== this.profile) this.adopt(profile)
    const rids = new Set(copies.flatMap((copy) => copy.head.value?.remote?.rid ?? []))
    const after = [...rids].flatMap((rid) => {
      const repository = kept.find((known) => known.rid === rid) ?? this.make(rid)
      if (!repository) return []
      const own = copies.filter((copy) => copy.head.value?.remote?.rid === rid)
      if (!sameItems(own, repository.copies.value)) repository.copies.value = own
      return repository
    })
    const visited = this.visited.value.filter((repository) => kept.includes(repository) && !after.includes(repository))
    disposeAll(before.filter((repository) => !after.includes(repository) && !visited.includes(repository)))
    if (!sameItems(this.visited.value, visited)) this.visited.value = visited
    if (!sameItems(this.repositories.value, after)) this.repositories.value = after
  }

  /** Replaces what all repositories of one home share. */
  private adopt(profile: Profile | undefined): void {
    const { log, scheduler } = this.context
    this.node.value?.dispose()
    this.notifications.value?.dispose()
    const node =
      profile && new LocalNode(profile.rad, profile.nid, log, scheduler, (rid) => this.find(rid) !== undefined)
    const databases = profile && new Databases(profile.rad.home, scheduler)
    this.profile = profile
    this.databases = databases
    this.node.value = node
    this.notifications.value =
      profile &&
      node &&
      databases &&
      new Notifications({
        ...{ profile, node, databases, log, scheduler },
        ciSettings: () => this.context.ciSettings(),
        openRids: () => this.all.value.map(({ rid }) => rid),
        mayStart: () => this.settled && this.repositories.value.every(({ reader }) => reader.hasRead),
      })
  }

  private make(rid: string): Repository | undefined {
    const [profile, node, databases] = [this.profile, this.node.value, this.databases]
    const inbox = this.notifications.value?.of(rid)
    if (!profile || !node || !databases || !inbox) return undefined
    return new Repository(rid, { ...this.context, profile, node, databases, inbox, now: () => this.now.value })
  }
}

function sameItems<T>(a: readonly T[], b: readonly T[]): boolean {
  return a.length === b.length && a.every((item, index) => item === b[index])
}
