import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { computed, shallowRef } from '@vue/reactivity'
import { Git } from '../git/git'
import { ciLoading, judge, type Ci, type CiObstacle } from '../model/ci'
import type { Cob, CobKind, CobRef } from '../model/cob'
import { Failure, messageOf } from '../model/failure'
import { shortId } from '../model/ids'
import type { Log } from '../model/log'
import { currentRevision, isActive, type Patch } from '../model/patch'
import { nameOf, namesFrom } from '../model/people'
import type { Actor } from '../model/permissions'
import { readSeeding, type Seeding } from '../radicle/policy'
import { storageDir, type Profile } from '../radicle/profile'
import { readProject, type Project } from '../radicle/project'
import { SignedRefs } from '../radicle/storage/signed-refs'
import { Announcer } from './announcer'
import { CiStore } from './ci-store'
import { CobStore } from './cob-store'
import { Diffs } from '../compare/diffs'
import { FileWatch } from '../system/file-watch'
import { Inbox } from './inbox'
import type { LocalNode } from './local-node'
import { coalesce, disposeAll, onChange, whenTrue, type Disposable } from '../system/reactive'
import type { WorkingCopy } from './working-copy'

export interface CiSettings {
  trustedNodes: readonly string[]
  stalledAfterMs: number
}

export interface RepositoryContext {
  profile: Profile
  node: LocalNode
  log: Log
  /** The extension's own storage folder. */
  dataDir: string
  now(): number
  ciSettings(): CiSettings
}

const retryMs = 5000

/** One repository in Radicle's storage, kept up to date. */
export class Repository {
  readonly profile: Profile
  readonly storage: Git
  readonly patches: CobStore<'patch'>
  /** Empty until `loadIssues`. */
  readonly issues: CobStore<'issue'>
  readonly jobs: CiStore
  readonly diffs: Diffs
  readonly announcer: Announcer
  readonly refs: SignedRefs
  readonly inbox: Inbox
  readonly copies = shallowRef<readonly WorkingCopy[]>([])
  readonly project = shallowRef<Project>()
  readonly seeding = shallowRef<Seeding>()
  /** When storage last changed or was reread, and how many times. */
  readonly updated = shallowRef({ at: Date.now(), count: 0 })
  private readonly fault = shallowRef<string>()
  private readonly aliases = shallowRef<ReadonlyMap<string, string>>(new Map())
  private readonly parts: Disposable[]
  /** Other reads wait for this, so that the first patches get the processor to themselves. */
  private readonly firstRows: Promise<void>
  private issuesLoading: Promise<void> | undefined
  private issuesShown = false
  private projectStale = true
  private retry: NodeJS.Timeout | undefined
  private disposed = false

  readonly problem = computed(() => this.fault.value ?? this.patches.problem.value)

  readonly names = computed(() => {
    const followed = (this.context.node.peers.value ?? []).flatMap(({ nid, alias }) =>
      alias ? [[nid, alias] as const] : [],
    )
    return namesFrom(new Map([...this.aliases.value, ...followed, [this.profile.nid, this.profile.alias]]))
  })

  readonly trusted = computed(() => {
    const followed = (this.context.node.peers.value ?? []).filter((peer) => !peer.blocked).map((peer) => peer.nid)
    const delegates = this.project.value?.delegates ?? []
    return new Set([this.profile.nid, ...delegates, ...followed, ...this.context.ciSettings().trustedNodes])
  })

  /** The ids of the patches that are checked out, each with its working copy. */
  readonly checkedOut = computed(
    () =>
      new Map(
        this.copies.value.flatMap((copy) =>
          [this.patchIn(copy)].filter((patch) => patch !== undefined).map((patch) => [patch.id, copy] as const),
        ),
      ),
  )

  private readonly ownPatchLacksCi = computed(() =>
    this.patches.all.value.some(
      (patch) => patch.author === this.profile.nid && isActive(patch) && this.ciOfPatch(patch).state === 'none',
    ),
  )

  readonly refresh = coalesce(() => this.reread())

  constructor(
    readonly rid: string,
    private readonly context: RepositoryContext,
  ) {
    const { profile, node, log, dataDir } = context
    const { rad } = profile
    const id = rid.replace('rad:', '')
    this.profile = profile
    this.storage = Git.bare(rad.runner, storageDir(rad.home, rid))
    this.refs = new SignedRefs(this.storage, (nid) => {
      log.warn(`The signed refs of ${nid} in ${rid} could not be read.`)
    })
    const source = { rad, rid, storage: this.storage }
    this.patches = new CobStore('patch', { ...source, tips: this.refs.objects.patch })
    this.firstRows = whenTrue(() => this.patches.hasRows, 1000)
    this.issues = new CobStore('issue', { ...source, tips: this.refs.objects.issue })
    this.jobs = new CiStore(this.storage, this.refs.objects.job)
    this.diffs = new Diffs(this.storage, join(dataDir, 'scratch', id))
    this.announcer = new Announcer(rad, rid, join(dataDir, 'unannounced', `${profile.nid}-${id}`), node)
    this.inbox = new Inbox(rad, rid, log, () => this.updated.value.count > 0)
    const rereadSeeding = coalesce(async () => {
      // Patches and their CI go first: this only explains where there is none, and fills the Node view.
      await whenTrue(() => this.updated.value.count > 0, 5000)
      this.seeding.value = await readSeeding(rad, rid).catch(() => undefined)
    })
    this.parts = [
      this.announcer,
      this.inbox,
      new FileWatch(() => this.refs.files(), this.refresh),
      onChange(
        () => node.policyChanges.value,
        (changes) => void (changes > 0 && rereadSeeding()),
      ),
      onChange(
        () => this.ownPatchLacksCi.value && node.running.value && `${node.networkChanges.value} ${this.ownRefs()}`,
        (worthAsking) => void (worthAsking && this.announcer.compareWithSeeds()),
      ),
    ]
  }

  get name(): string {
    return this.project.value?.name ?? this.rid
  }

  get actor(): Actor {
    const { nid } = this.profile
    return { nid, isDelegate: this.project.value?.delegates.includes(nid) ?? false }
  }

  nameOf(nid: string): string {
    return nameOf(this.names.value, nid)
  }

  refOf({ kind, id }: { kind: CobKind; id: string }): CobRef {
    return { rid: this.rid, kind, id }
  }

  store(kind: CobKind): CobStore<'patch'> | CobStore<'issue'> {
    return kind === 'patch' ? this.patches : this.issues
  }

  require(ref: { kind: 'patch'; id: string }): Patch
  require(ref: { kind: CobKind; id: string }): Cob
  require({ kind, id }: { kind: CobKind; id: string }): Cob {
    const store = this.store(kind)
    const cob = store.get(id)
    if (cob) return cob
    const reason = store.unreadable.value.get(id) ?? this.problem.value ?? 'It is not in this repository.'
    throw new Failure('not-found', `The ${kind} ${shortId(id)} could not be read. ${reason}`)
  }

  requireProject(): Project {
    if (this.project.value) return this.project.value
    throw new Failure('unreadable', this.problem.value ?? 'The repository has not been read yet.')
  }

  targetBranchOf(patch: Patch): string {
    return patch.targetBranch ?? this.requireProject().defaultBranch
  }

  /** The commit that the delegates agree on for a branch. */
  async branchHead(branch: string): Promise<string> {
    const head = await this.storage.commitOf(`refs/heads/${branch}`)
    if (head === undefined)
      throw new Failure('not-found', `The repository has no branch ${branch} that its delegates agree on.`)
    return head
  }

  /** The patch that the branch tracks, else the one whose commit is checked out off the default branch. */
  patchIn(copy: WorkingCopy): Patch | undefined {
    const head = copy.head.value
    if (head?.patch !== undefined) return this.patches.get(head.patch)
    if (!head || !this.project.value || head.branch === this.project.value.defaultBranch) return undefined
    return this.patches.all.value.find(
      (patch) => isActive(patch) && patch.revisions.some((revision) => revision.head === head.commit),
    )
  }

  ciOf(commit: string): Ci {
    const fault = this.fault.value
    const jobs = fault === undefined ? this.jobs.of(commit) : { runs: [], problems: [{ reason: fault }] }
    // Until it is known who is trusted, a stranger's result could pass for the answer.
    const trustKnown = fault !== undefined || (this.project.value && this.context.node.peers.value)
    if (!jobs || !trustKnown) return ciLoading
    const running = jobs.runs.some((run) => run.result === undefined)
    const { stalledAfterMs } = this.context.ciSettings()
    return judge(jobs, { trusted: this.trusted.value, stalledAfterMs, now: running ? this.context.now() : 0 })
  }

  ciOfPatch(patch: Patch): Ci {
    return this.ciOf(currentRevision(patch).head)
  }

  /** Why no CI result can arrive for something by `author`, where the user can mend it. */
  ciObstacle(author?: string): CiObstacle | undefined {
    if (this.context.node.running.value === false) return 'stopped'
    if (this.seeding.value === 'unseeded') return 'unseeded'
    if (author === this.profile.nid && this.announcer.isBehind) return 'unannounced'
    return this.seeding.value === 'followed' ? 'scope' : undefined
  }

  loadIssues(): Promise<void> {
    return (this.issuesLoading ??= this.refresh().then(() => {
      this.issuesShown = true
      return this.issues.update(this.refs.objects.issue.keys())
    }))
  }

  /** Rereads everything, whether or not it seems to have changed. */
  async refreshAll(): Promise<void> {
    const { objects } = this.refs
    this.projectStale = true
    this.diffs.clear()
    await this.refresh()
    await Promise.all([
      this.patches.update(objects.patch.keys()),
      this.issuesShown ? this.issues.update(objects.issue.keys()) : undefined,
      this.jobs.update(objects.job.keys()),
      ...this.copies.value.map((copy) => copy.refresh()),
    ])
  }

  dispose(): void {
    this.disposed = true
    clearTimeout(this.retry)
    disposeAll(this.parts)
  }

  private ownRefs(): string {
    return (this.updated.value.count > 0 && this.refs.heads.get(this.profile.nid)) || ''
  }

  private async reread(): Promise<void> {
    clearTimeout(this.retry)
    const present = existsSync(join(this.storage.dir, 'HEAD'))
    try {
      const project = present && this.projectStale ? this.firstRows.then(() => this.rereadProject()) : undefined
      project?.catch(() => undefined)
      const changes = await this.refs.update()
      if (this.refs.aliases.size !== this.aliases.value.size) this.aliases.value = new Map(this.refs.aliases)
      await Promise.all([
        this.patches.update(changes.patch),
        this.issuesShown ? this.issues.update(changes.issue) : undefined,
        this.firstRows.then(() => this.jobs.update(changes.job)),
        project ?? (present && changes.identity.size > 0 ? this.rereadProject() : undefined),
      ])
      await this.jobs.load(this.patches.all.value.filter(isActive).map((patch) => currentRevision(patch).head))
      this.fault.value = present
        ? undefined
        : `${this.rid} is not in your Radicle storage. Fetch it to see its patches.`
    } catch (error) {
      this.fault.value = messageOf(error)
    }
    this.updated.value = { at: Date.now(), count: this.updated.value.count + 1 }

    if (this.problem.value === undefined || this.disposed) return
    this.context.log.error(`${this.rid}: ${this.problem.value}`)
    // A missing repository is noticed by the watch when it returns.
    if (present) this.retry = setTimeout(() => void this.refresh(), retryMs)
  }

  private async rereadProject(): Promise<void> {
    this.projectStale = true
    const project = await readProject(this.profile.rad, this.rid)
    this.projectStale = false
    if (JSON.stringify(project) !== JSON.stringify(this.project.value)) this.project.value = project
  }
}
