import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { setImmediate } from 'node:timers/promises'
import { shallowRef, type Ref } from '@vue/reactivity'
import { LRUCache } from 'lru-cache'
import { conflictsOf, type Pair } from '../compare/conflicts'
import type { Diffs } from '../compare/diffs'
import { isOnlyRebased } from '../compare/only-rebased'
import { Stacks } from '../compare/stacks'
import { sidesOf, withAttributesOf } from '../compare/trial-merge'
import { isActive, latestRevision, type Patch, type Revision } from '../model/cobs/patch'
import { messageOf } from '../model/failure'
import type { Log } from '../model/log'
import type { Project } from '../radicle/project'
import { coalesce, onChange, type Disposable } from '../system/reactive'

export interface MergeFactSources {
  diffs: Diffs
  patches: Ref<readonly Patch[]>
  project: Ref<Project | undefined>
  /** Counts the reads of storage. Nothing is judged before the first, so the first rows never wait for this. */
  reads: () => number
  log: Log
}

/** About a screen of rows, which are the first to ask. */
const firstBatch = 30
/** By size, since a cache with a `max` sets aside all of its room at once. */
const mostKept = { maxSize: 20_000, sizeCalculation: () => 1 }

/**
 * What git says about the open patches: conflicts, stacks, and revisions that were only rebased. Each is worked out
 * when first asked for, in batches, and kept by commit ids. Every answer is reactive.
 */
export class MergeFacts {
  private readonly version = shallowRef(0)
  private targets = new Map<string, { head: string; stacks: Stacks }>()
  /** With no value where git cannot tell, until storage next changes. */
  private readonly conflicting = new LRUCache<string, { value: boolean | undefined }>(mostKept)
  private readonly rebased = new LRUCache<string, boolean>(mostKept)
  private readonly wantedConflicts = new Map<string, Patch>()
  private readonly wantedRebases = new Map<string, { patch: Patch; from: Revision; to: Revision }>()
  private read: { patches: readonly Patch[]; count: number } | undefined
  private asked = false
  private readonly watching: Disposable

  /** Resolves once all that has been asked for is known. */
  readonly settle = coalesce(async () => {
    this.asked = false
    if (this.sources.reads() === 0) return
    // Not in the turn in which the change itself is drawn.
    await setImmediate()
    try {
      await this.readTargets()
      await this.judgeConflicts([...this.wantedConflicts].slice(0, firstBatch))
      await this.judgeRebases()
      await this.judgeConflicts([...this.wantedConflicts])
    } catch (error) {
      this.sources.log.warn(`Could not compare the patches with their targets: ${messageOf(error)}`)
    }
  })

  private readonly ask = (): void => {
    if (!this.asked) queueMicrotask(() => void this.settle())
    this.asked = true
  }

  constructor(private readonly sources: MergeFactSources) {
    const parts = [onChange(sources.reads, this.ask), onChange(() => sources.patches.value, this.ask)]
    this.watching = { dispose: () => parts.map((part) => part.dispose()) }
  }

  track(): number {
    return this.version.value
  }

  /** Whether the latest revision conflicts with the target as it stands now; undefined until that is known. */
  conflicts(patch: Patch): boolean | undefined {
    if (!isActive(patch)) return false
    const target = this.targetOf(patch)
    const known = target && this.conflicting.get(`${target.head} ${latestRevision(patch).head}`)
    if (!known && !this.wantedConflicts.has(patch.id)) {
      this.wantedConflicts.set(patch.id, patch)
      this.ask()
    }
    return known?.value
  }

  /** Whether the target has the latest revision's changes already; undefined until that is known. */
  hasLanded(patch: Patch): boolean | undefined {
    return this.conflicts(patch) === undefined ? undefined : false
  }

  /** False until it is known to be so. */
  onlyRebased(patch: Patch, from: Revision, to: Revision): boolean {
    this.track()
    const key = `${from.id} ${to.id}`
    if (!this.rebased.has(key) && !this.wantedRebases.has(key) && isActive(patch)) {
      this.wantedRebases.set(key, { patch, from, to })
      this.ask()
    }
    return this.rebased.get(key) ?? false
  }

  /** The patches beneath this one, nearest first. */
  beneath(patch: Patch): Patch[] {
    const holders = this.targetOf(patch)?.stacks.beneath(patch, latestRevision(patch))
    return holders?.map((holder) => holder.patch) ?? []
  }

  dispose(): void {
    this.watching.dispose()
  }

  private targetOf({ targetBranch }: Patch) {
    this.track()
    return this.targets.get(targetBranch ?? '')
  }

  private async readTargets(): Promise<void> {
    const { diffs, project, reads } = this.sources
    const patches = this.sources.patches.value
    if (this.read?.patches === patches && this.read.count === reads()) return
    const read = { patches, count: reads() }
    const targets: typeof this.targets = new Map()
    for (const name of new Set(patches.filter(isActive).map(({ targetBranch }) => targetBranch ?? ''))) {
      const ref = `refs/heads/${name || (project.value?.defaultBranch ?? '')}`
      const loose = /^\w{40}/.exec(await readFile(join(diffs.storage.dir, ref), 'latin1').catch(() => ''))?.[0]
      const head = loose ?? (await diffs.storage.commitOf(ref))
      if (head !== undefined) targets.set(name, { head, stacks: await Stacks.read(diffs, patches, head) })
    }
    for (const [key, { value }] of [...this.conflicting.entries()])
      if (value === undefined) this.conflicting.delete(key)
    this.read = read
    this.targets = targets
    this.version.value++
  }

  private async judgeConflicts(wanted: readonly (readonly [string, Patch])[]): Promise<void> {
    const { diffs } = this.sources
    for (const [name, { head: onto, stacks }] of this.targets) {
      const keyOf = (patch: Patch) => `${onto} ${latestRevision(patch).head}`
      const patches = wanted
        .map(([, patch]) => patch)
        .filter((patch) => (patch.targetBranch ?? '') === name && !this.conflicting.has(keyOf(patch)))
      if (patches.length === 0) continue
      const scratch = await withAttributesOf(await diffs.scratch(), onto)
      const pairOf = async (patch: Patch): Promise<Pair> => {
        const revision = latestRevision(patch)
        const [lower] = stacks.mergedBeneath(patch, revision)
        return lower ? sidesOf(scratch, { base: lower.head, head: revision.head }, onto) : [onto, revision.head]
      }
      const answers = await conflictsOf(scratch, await Promise.all(patches.map(pairOf)))
      for (const [index, patch] of patches.entries()) this.conflicting.set(keyOf(patch), { value: answers[index] })
    }
    for (const [id] of wanted) this.wantedConflicts.delete(id)
    if (wanted.some(([, patch]) => this.targetOf(patch))) this.version.value++
  }

  private async judgeRebases(): Promise<void> {
    let found = false
    for (const [key, { patch, from, to }] of [...this.wantedRebases]) {
      const stacks = this.targetOf(patch)?.stacks
      const answer =
        stacks && (await isOnlyRebased(this.sources.diffs, stacks, patch.id, from, to).catch(() => undefined))
      if (answer !== undefined) this.rebased.set(key, answer)
      found ||= answer === true
      this.wantedRebases.delete(key)
    }
    if (found) this.version.value++
  }
}
