import { computed, shallowRef, type Ref } from '@vue/reactivity'
import pLimit from 'p-limit'
import { isActive, latestRevision, type Patch } from '../model/cobs/patch'
import { Failure, messageOf } from '../model/failure'
import { consentTo, quoted, type Entry, type Held, type Setback, type Waiting } from '../model/merging/queue'
import type { Project } from '../radicle/project'
import { noQueue, type SavedQueue } from '../saved/merge-queue'
import { FileWatch } from '../system/file-watch'
import { coalesce, type Disposable } from '../system/reactive'
import type { Scheduler } from '../system/scheduler'
import type { CobStore } from './cob-store'
import type { People } from './people'

export interface QueueSources {
  nid: string
  patches: CobStore<'patch'>
  project: Ref<Project | undefined>
  people: People
  scheduler: Scheduler
}

/** How often a window looks whether the one that runs the queue is still alive. */
const lookMs = 1000

/** The merge queue of one repository as every window sees it, and the right to run it, which one window has at a time. */
export class MergeQueue {
  readonly files = shallowRef(noQueue)
  private readonly isRunningHere = shallowRef(false)
  private readonly watch: FileWatch
  private readonly closed = new AbortController()
  private readonly inTurn = pLimit(1)
  private look: Disposable | undefined
  private isWanted = false

  /** Each saved entry, with whether the person's consent to it still holds. */
  readonly judged = computed(() => {
    const { nid, patches, project, people } = this.sources
    const { entries, published } = this.files.value
    const usual = entries.length > 0 && patches.loaded.value ? project.value?.defaultBranch : undefined
    if (usual === undefined) return []
    const results = published.flatMap((one) => one.results)
    const own = results.flatMap(({ tip, marks }) => [tip, ...marks.map(({ commit }) => commit)])
    return entries.map((entry) => ({
      entry,
      consent: consentTo(entry, {
        nid,
        patch: (id) => patches.get(id),
        branchOf: ({ targetBranch }) => targetBranch ?? usual,
        nameOf: (other) => people.nameOf(other),
        isBlocked: (other) => people.isBlocked(other),
        published: own,
      }),
    }))
  })

  readonly waiting = computed((): Waiting[] => {
    const entries = this.judged.value.filter(({ consent }) => consent === 'holds').map(({ entry }) => entry)
    const { activity, isClaimed } = this.files.value
    const isPaused = !isClaimed && !this.isRunningHere.value
    const busy = entries.filter(({ id }) => activity?.entries.includes(id))
    return entries.map((entry, index) => ({
      entry,
      state: isPaused ? 'paused' : ((busy.includes(entry) ? activity?.doing : undefined) ?? 'waiting'),
      position: index + 1,
      together: Math.max(0, busy.length - 1),
      problem: isPaused ? activity?.problem : undefined,
    }))
  })

  /** By patch. It has those too whose consent has lapsed while no window ran the queue. */
  readonly held = computed(() => {
    const lapsed = this.judged.value.flatMap(({ entry, consent }) =>
      typeof consent === 'string' ? [] : (this.recordOf(entry, { type: 'taken-out', ...consent }) ?? []),
    )
    const waits = new Set(this.waiting.value.map(({ entry }) => entry.patch))
    const standing = [...this.files.value.held, ...lapsed].filter((held) => this.stands(held) && !waits.has(held.patch))
    return new Map(standing.map((held) => [held.patch, held]))
  })

  readonly reload = coalesce(async () => {
    const files = await this.saved.read()
    if (JSON.stringify(files) !== JSON.stringify(this.files.value)) this.files.value = files
    this.look?.dispose()
    if (files.isClaimed && !this.closed.signal.aborted) this.look = this.sources.scheduler.after(lookMs, this.reload)
  })

  constructor(
    readonly saved: SavedQueue,
    private readonly sources: QueueSources,
  ) {
    this.watch = new FileWatch(sources.scheduler, () => [saved.folder], this.reload, { pollMs: lookMs })
  }

  get isPaused(): boolean {
    return this.waiting.value[0]?.state === 'paused'
  }

  has(patch: string): boolean {
    return this.waitingOf(patch) !== undefined
  }

  waitingOf(patch: string): Waiting | undefined {
    return this.waiting.value.find(({ entry }) => entry.patch === patch)
  }

  /** Whether the patch's latest revision has failed a test of its merge. */
  hasFailed({ id }: Patch): boolean {
    return this.held.value.get(id)?.setback.type === 'failed'
  }

  /**
   * Takes an entry out unmerged, and with it those above it, which would land its commits. With no setback it was
   * cancelled. Gives what was held back.
   */
  takeOut(entry: Entry, setback?: Setback): Promise<Held[]> {
    return this.inTurn(() => this.remove(entry, setback))
  }

  /** Removes the files of entries that are merged or have lapsed, and of setbacks that no longer stand. */
  async sweep(): Promise<Held[]> {
    await this.reload()
    const all: Held[] = []
    for (const { entry, consent } of this.judged.value) {
      if (consent === 'done') await this.saved.remove(entry)
      else if (consent !== 'holds') all.push(...(await this.takeOut(entry, { type: 'taken-out', ...consent })))
    }
    const { entries, held, published } = this.files.value
    for (const one of held) if (!this.stands(one)) await this.saved.forgetHeld(one.patch)
    for (const { entry: id } of published) if (!entries.some((one) => one.id === id)) await this.saved.remove({ id })
    await this.reload()
    return all
  }

  /**
   * Runs `work` unless a window is running the queue already, which then finds the new entries by itself. If `work`
   * fails, the queue is left paused with the reason. Its signal aborts when this window closes or loses the queue.
   */
  async run(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
    this.isWanted = true
    if (this.isRunningHere.value) return
    this.isRunningHere.value = true
    try {
      // An entry that came just before the claim was handed back was left to this window.
      while (this.isWanted) {
        this.isWanted = false
        const hasRun = await this.whileClaimed(work)
        await this.reload()
        this.isWanted ||= hasRun && this.waiting.value.length > 0
      }
    } finally {
      await this.reload()
      this.isRunningHere.value = false
    }
  }

  dispose(): void {
    this.closed.abort(new Failure('cancelled', 'The window was closed.'))
    this.watch.dispose()
    this.look?.dispose()
  }

  private async whileClaimed(work: (signal: AbortSignal) => Promise<void>): Promise<boolean> {
    const lost = new AbortController()
    const signal = AbortSignal.any([this.closed.signal, lost.signal])
    const release = await this.saved.claim((error) => {
      lost.abort(error)
    })
    if (!release) return false
    try {
      await this.saved.noteActivity(undefined)
      await work(signal)
      await this.saved.noteActivity(undefined)
      return true
    } catch (error) {
      if (signal.aborted) return (this.isWanted = false)
      await this.saved.noteActivity({ version: 1, entries: [], problem: messageOf(error) })
      throw error
    } finally {
      await release()
    }
  }

  private async remove(entry: Entry, setback: Setback | undefined): Promise<Held[]> {
    await this.reload()
    const { entries } = this.files.value
    if (!entries.some(({ id }) => id === entry.id)) return []
    const title = quoted(this.sources.patches.get(entry.patch)?.title ?? '')
    const above = { type: 'taken-out', reason: `It builds on ${title}, which has left the queue unmerged.` } as const
    const all: Held[] = []
    // From the top, so that a crash leaves none that would land the patch after all.
    for (const other of entries.filter(({ seen }) => entry.patch in seen).reverse()) {
      const why = other.patch === entry.patch ? setback : above
      const held = why && this.recordOf(other, why)
      if (held) all.unshift(held)
      if (held) await this.saved.hold(held)
      await this.saved.remove(other)
    }
    await this.reload()
    return all
  }

  private recordOf({ patch: id, revision, branch }: Entry, setback: Setback): Held | undefined {
    const patch = this.sources.patches.get(id)
    return patch && { version: 1, patch: id, revision, latest: latestRevision(patch).id, branch, setback }
  }

  private stands({ patch: id, latest }: Held): boolean {
    const patch = this.sources.patches.get(id)
    const isMerged = patch?.merges.some(({ author }) => author === this.sources.nid)
    return patch !== undefined && isActive(patch) && !isMerged && latestRevision(patch).id === latest
  }
}
