import { join } from 'node:path'
import { computed, shallowRef, type Ref } from '@vue/reactivity'
import { Diffs } from '../compare/diffs'
import { Git } from '../git/git'
import type { Cob, CobKind, CobRef } from '../model/cobs/cob'
import { isActive, type Patch } from '../model/cobs/patch'
import type { Actor } from '../model/cobs/permissions'
import { Failure } from '../model/failure'
import { shortId } from '../model/ids'
import type { Log } from '../model/log'
import { audienceOf } from '../model/network/identity'
import type { Databases } from '../radicle/databases'
import { storageDir, type Profile } from '../radicle/profile'
import type { Project } from '../radicle/project'
import { agreedHead } from '../radicle/storage/merges'
import { SignedRefs } from '../radicle/storage/signed-refs'
import { DeletedMarks } from '../saved/deleted'
import { MergeChoices } from '../saved/merge-choices'
import { SavedQueue } from '../saved/merge-queue'
import { Resolving } from '../saved/resolving'
import { SetAside } from '../saved/set-aside'
import { UnannouncedMark } from '../saved/unannounced'
import { disposeAll, onChange, type Disposable } from '../system/reactive'
import type { Scheduler } from '../system/scheduler'
import { Aliases } from './aliases'
import { Announcer } from './announcer'
import { Checkouts } from './checkouts'
import { CiStore } from './ci-store'
import { CiVerdicts, type CiSettings } from './ci-verdicts'
import { CobStore } from './cob-store'
import { IdentityStore } from './identity-store'
import type { Inbox } from './inbox'
import { lendFacts } from './inbox-facts'
import type { LocalNode } from './local-node'
import { MergeCheck } from './merge-check'
import { MergeFacts } from './merge-facts'
import { MergeQueue } from './merge-queue'
import { openUntilMoved } from './open-until-moved'
import { PatchChanges } from './patch-changes'
import { People } from './people'
import { SeedingPolicy } from './seeding'
import { StorageReader } from './storage-reader'
import { Targets } from './targets'
import { Turns } from './turns'
import type { WorkingCopy } from './working-copy'

export interface RepositoryContext {
  profile: Profile
  node: LocalNode
  databases: Databases
  inbox: Inbox
  log: Log
  scheduler: Scheduler
  /** The extension's own storage folder. */
  dataDir: string
  now: () => number
  ciSettings: () => CiSettings
}

/** One repository in Radicle's storage: which it is, and its stores, wired together. */
export class Repository {
  readonly profile: Profile
  readonly storage: Git
  readonly databases: Databases
  readonly refs: SignedRefs
  readonly reader: StorageReader
  readonly project: Ref<Project | undefined>
  readonly identity: IdentityStore
  readonly patches: CobStore<'patch'>
  /** Empty until the reader's `loadIssues`. */
  readonly issues: CobStore<'issue'>
  readonly jobs: CiStore
  readonly ci: CiVerdicts
  readonly targets: Targets
  readonly changes: PatchChanges
  readonly mergeFacts: MergeFacts
  readonly mergeQueue: MergeQueue
  readonly turns: Turns
  readonly people: People
  readonly diffs: Diffs
  readonly announcer: Announcer
  readonly seeding: SeedingPolicy
  readonly inbox: Inbox
  readonly copies = shallowRef<readonly WorkingCopy[]>([])
  readonly checkouts: Checkouts
  readonly mergeChoices: MergeChoices
  readonly resolving: Resolving
  private readonly parts: Disposable[]

  constructor(
    readonly rid: string,
    { profile, node, databases, inbox, log, scheduler, dataDir, now, ciSettings }: RepositoryContext,
  ) {
    const { rad, nid } = profile
    const storage = Git.bare(rad.runner, storageDir(rad.home, rid))
    const refs = new SignedRefs(storage, (peer) => {
      log.warn(`The signed refs of ${peer} in ${rid} could not be read.`)
    })
    const source = { rad, rid, nid, storage, refs, databases, nodeRunning: node.running }
    const patches = new CobStore(
      'patch',
      source,
      new DeletedMarks(dataDir, nid, rid, 'patch'),
      openUntilMoved(storage, refs, nid),
    )
    const issues = new CobStore('issue', source, new DeletedMarks(dataDir, nid, rid, 'issue'))
    const merges = new MergeCheck(storage, refs, patches, log)
    const jobs = new CiStore(storage, refs.objects.job)
    const reader = new StorageReader({
      rad,
      rid,
      storageDir: storage.dir,
      refs,
      patches,
      issues,
      jobs,
      merges,
      log,
      scheduler,
    })
    const { project, fault } = reader
    const hasRead = () => reader.hasRead
    this.profile = profile
    this.storage = storage
    this.databases = databases
    this.refs = refs
    this.reader = reader
    this.project = project
    this.identity = new IdentityStore({ rad, rid, storage, refs, scheduler, reads: () => reader.updated.value.count })
    this.patches = patches
    this.issues = issues
    this.jobs = jobs
    this.mergeChoices = new MergeChoices(dataDir, rid)
    this.resolving = new Resolving(dataDir, rid)
    const peers = () => (hasRead() ? [...refs.heads.keys()] : [])
    const aliases = new Aliases({ peers, onEntries: reader.aliases, databases, node, now })
    this.people = new People(profile, aliases.all, node.peers)
    this.mergeQueue = new MergeQueue(new SavedQueue(dataDir, nid, rid), {
      nid,
      patches,
      project,
      people: this.people,
      scheduler,
    })
    this.checkouts = new Checkouts(this.copies, patches, project)
    this.diffs = new Diffs(storage, join(dataDir, 'scratch', rid.replace('rad:', '')))
    this.announcer = new Announcer(
      rad,
      rid,
      new UnannouncedMark(dataDir, nid, rid),
      node,
      () => project.value && audienceOf(project.value)?.filter((peer) => peer !== nid),
      () => [...refs.heads.keys()].some((peer) => peer !== nid),
    )
    this.seeding = new SeedingPolicy(
      rad,
      rid,
      () => node.policyChanges.value,
      () => scheduler.until(hasRead, 5000),
    )
    this.ci = new CiVerdicts({
      ...{ nid, jobs, node, project, fault, now },
      patches: patches.all,
      seeding: this.seeding.current,
      isUnannounced: () => this.announcer.isBehind,
      settings: ciSettings,
    })
    this.targets = new Targets({
      storage,
      reads: () => reader.updated.value.count,
      hasJobs: () => refs.objects.job.size > 0,
      ciOf: (commit) => this.ci.of(commit),
    })
    this.changes = new PatchChanges({ storage, patches: patches.all, reads: () => reader.updated.value.count, log })
    this.mergeFacts = new MergeFacts({
      ...{ copies: this.copies, scheduler },
      diffs: this.diffs,
      patches: patches.all,
      project,
      reads: () => reader.updated.value.count,
      log,
    })
    this.turns = new Turns(
      nid,
      patches.all,
      project,
      this.ci,
      this.mergeFacts,
      new SetAside(dataDir, nid, rid, scheduler),
      this.people,
      this.mergeQueue,
    )
    this.inbox = inbox
    const ownPatchLacksCi = computed(() =>
      patches.all.value.some(
        (patch) => patch.author === nid && isActive(patch) && this.ci.ofPatch(patch).state === 'none',
      ),
    )
    const seedCheck = onChange(
      () =>
        ownPatchLacksCi.value &&
        node.running.value &&
        [node.networkChanges.value, hasRead() && refs.heads.get(nid)].join(),
      (worthAsking) => void (worthAsking && this.announcer.compareWithSeeds()),
    )
    this.parts = [
      this.mergeQueue,
      reader,
      this.targets,
      this.mergeFacts,
      this.turns.aside,
      this.identity,
      this.announcer,
      lendFacts(inbox, this),
      this.seeding,
      aliases,
      seedCheck,
    ]
  }

  get name(): string {
    return this.project.value?.name ?? this.rid
  }

  get actor(): Actor {
    const { nid } = this.profile
    return { nid, isDelegate: this.project.value?.delegates.includes(nid) ?? false }
  }

  /** Without the delegates, and what has been set aside, patches would show in the wrong group. */
  get canGroup(): boolean {
    return (this.project.value !== undefined || this.reader.hasRead) && this.turns.aside.isRead.value
  }

  mayDeleteAsSpam({ author }: Cob): boolean {
    return this.actor.isDelegate && !this.project.value?.delegates.includes(author)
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
    if (store.deleted.has(id)) throw new Failure('not-found', `The ${kind} ${shortId(id)} was deleted on this device.`)
    if (store.missing.has(id))
      throw new Failure(
        'not-found',
        `rad does not list the ${kind} ${shortId(id)}, which may have been deleted in a terminal. You can restore it at the end of the list.`,
      )
    const reason = store.unreadable.value.get(id) ?? this.reader.problem.value ?? 'It is not in this repository.'
    throw new Failure('not-found', `The ${kind} ${shortId(id)} could not be read. ${reason}`)
  }

  requireProject(): Project {
    if (this.project.value) return this.project.value
    throw new Failure('unreadable', this.reader.problem.value ?? 'The repository has not been read yet.')
  }

  targetBranchOf(patch: Patch): string {
    return patch.targetBranch ?? this.requireProject().defaultBranch
  }

  /** The commit that the delegates agree on for a branch. */
  async branchHead(branch: string): Promise<string> {
    const head = (await this.storage.commitOf(`refs/heads/${branch}`)) ?? (await this.newDefaultHead(branch))
    if (head === undefined)
      throw new Failure('not-found', `The repository has no branch ${branch} that its delegates agree on.`)
    return head
  }

  /** Rereads everything, whether or not it seems to have changed. */
  async refreshAll(): Promise<void> {
    this.diffs.clear()
    await Promise.all([this.reader.refreshAll(), ...this.copies.value.map((copy) => copy.refresh())])
  }

  dispose(): void {
    disposeAll(this.parts)
  }

  /** Radicle records the agreed head of a branch that has become the default only at the next push to it. */
  private async newDefaultHead(branch: string): Promise<string | undefined> {
    const project = this.project.value
    if (branch !== project?.defaultBranch) return undefined
    const heads = project.delegates.flatMap((nid) => this.refs.objects.branch.get(branch)?.get(nid) ?? [])
    return agreedHead(this.storage, heads, project.threshold)
  }
}
