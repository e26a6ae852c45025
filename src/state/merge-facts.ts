import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { setImmediate } from 'node:timers/promises'
import { shallowRef, triggerRef, type Ref } from '@vue/reactivity'
import { LRUCache } from 'lru-cache'
import type { Diffs } from '../compare/diffs'
import { prospectsOf, type Prospect } from '../compare/landed'
import { hidesCommits, isSameSeries } from '../compare/only-rebased'
import type { Part } from '../compare/reference'
import { partsOf } from '../compare/stacking'
import { Stacks } from '../compare/stacks'
import { Trials } from '../compare/trial-merge'
import type { MergeSettings } from '../git/merge-settings'
import { isActive, latestRevision, type Patch, type Revision } from '../model/cobs/patch'
import { messageOf } from '../model/failure'
import type { Log } from '../model/log'
import type { Project } from '../radicle/project'
import { hashOf } from '../system/files'
import { coalesce, disposeAll, onChange, type Disposable } from '../system/reactive'
import type { Scheduler } from '../system/scheduler'
import { MergeSettingsStore } from './merge-settings'
import type { WorkingCopy } from './working-copy'

export interface MergeFactSources {
  diffs: Diffs
  patches: Ref<readonly Patch[]>
  project: Ref<Project | undefined>
  copies: Ref<readonly WorkingCopy[]>
  /** Counts the reads of storage. Nothing is judged before the first, so the first rows never wait for this. */
  reads: () => number
  scheduler: Scheduler
  log: Log
}

/** All that the answers depend on, as it was read at one moment. */
interface Inputs {
  patches: readonly Patch[]
  reads: number
  settings: { stamp: string; value: MergeSettings; hash: string }
  /** By the name of the target branch, which is empty for the default one. */
  stacks: Map<string, Stacks>
  questions: WeakMap<Patch, Question>
}

/** Whether a patch conflicts or has landed. Its key holds all that decides about that. */
interface Question {
  key: string
  stacks: Stacks
  parts: Part[]
}

/** About a screen of rows, which are the first to ask. */
const firstBatch = 30
/** By size, since a cache with a `max` sets aside all of its room at once. */
const mostKept = { maxSize: 20_000, sizeCalculation: () => 1 }

const rebaseKey = ({ settings }: Inputs, from: Revision, to: Revision) =>
  [settings.hash, from.base, from.head, to.base, to.head].join()

/**
 * What git says about the open patches: conflicts, what has landed, stacks, and revisions that were only rebased. Each
 * is worked out when first asked for, in batches, and kept by all of its inputs. Every answer is reactive.
 */
export class MergeFacts {
  /** Why the last pass failed. The next read of storage tries again. */
  readonly problem = shallowRef<string>()
  /** Also triggered when answers arrive. */
  private readonly inputs = shallowRef<Inputs>()
  /** With no value where git cannot tell, until storage next changes. */
  private readonly prospects = new LRUCache<string, { value: Prospect['type'] | undefined }>(mostKept)
  private readonly rebased = new LRUCache<string, { value: boolean | undefined }>(mostKept)
  private readonly wantedProspects = new Set<string>()
  private readonly wantedRebases = new Map<string, { from: Revision; to: Revision }>()
  private readonly store: MergeSettingsStore
  private asked = false
  private readonly parts: Disposable[]

  /** Resolves once all that has been asked for is known. */
  readonly settle = coalesce(async () => {
    this.asked = false
    if (this.sources.reads() === 0) return
    // Not in the turn in which the change itself is drawn.
    await setImmediate()
    try {
      const inputs = await this.readInputs()
      await this.judgeProspects(inputs, [...this.wantedProspects].slice(0, firstBatch))
      await this.judgeRebases(inputs)
      await this.judgeProspects(inputs, [...this.wantedProspects])
      this.problem.value = undefined
    } catch (error) {
      this.problem.value = messageOf(error)
      this.sources.log.warn(`Could not compare the patches with their targets: ${messageOf(error)}`)
    }
  })

  private readonly ask = (): void => {
    if (!this.asked) queueMicrotask(() => void this.settle())
    this.asked = true
  }

  constructor(private readonly sources: MergeFactSources) {
    this.store = new MergeSettingsStore(sources.copies, sources.scheduler)
    this.parts = [
      this.store,
      onChange(sources.reads, this.ask),
      onChange(() => sources.patches.value, this.ask),
      onChange(() => this.store.stamp, this.ask),
    ]
  }

  /** Changes when the way that files merge does. Reactive. */
  get settingsKey(): string {
    return this.inputs.value?.settings.hash ?? ''
  }

  /** How files merge in the working copy, asked afresh. */
  settings(): Promise<MergeSettings> {
    return this.store.read()
  }

  /** Whether the latest revision conflicts with the target as it stands now; undefined until that is known. */
  conflicts(patch: Patch): boolean | undefined {
    return this.is(patch, 'conflicts')
  }

  /** Whether the target has the latest revision's changes already; undefined until that is known. */
  hasLanded(patch: Patch): boolean | undefined {
    return this.is(patch, 'landed')
  }

  /** Whether an answer about the patch is still to come. It is not where git cannot tell. */
  isJudging(patch: Patch): boolean {
    if (this.is(patch, 'landed') !== undefined || this.problem.value !== undefined) return false
    const inputs = this.inputs.value
    const question = inputs && this.questionOn(inputs, patch)
    if (question) return !this.prospects.has(question.key)
    return inputs?.patches !== this.sources.patches.value || inputs.reads !== this.sources.reads()
  }

  /** False until it is known to be so. */
  onlyRebased(patch: Patch, from: Revision, to: Revision): boolean {
    const inputs = this.inputs.value
    const known = inputs && this.rebased.get(rebaseKey(inputs, from, to))
    const pair = `${from.id} ${to.id}`
    if (!known && !this.wantedRebases.has(pair) && isActive(patch)) {
      this.wantedRebases.set(pair, { from, to })
      this.ask()
    }
    const stacks = inputs?.stacks.get(patch.targetBranch ?? '')
    if (known?.value !== true || !stacks || !isActive(patch)) return false
    // Stacks that were read before the revision came cannot tell what its base hides.
    return stacks.hasArrived(to.head) && !hidesCommits(stacks, patch.id, from, to)
  }

  /** The nearest patch beneath this one that fits. */
  lower(patch: Patch, fits: (lower: Patch) => boolean = () => true): Patch | undefined {
    return this.inputs.value?.stacks.get(patch.targetBranch ?? '')?.nearestBeneath(patch, latestRevision(patch), fits)
  }

  dispose(): void {
    disposeAll(this.parts)
  }

  private is(patch: Patch, type: Prospect['type']): boolean | undefined {
    if (!isActive(patch)) return false
    const inputs = this.inputs.value
    const question = inputs && this.questionOn(inputs, patch)
    const known = question && this.prospects.get(question.key)
    if (!known && !this.wantedProspects.has(patch.id)) {
      this.wantedProspects.add(patch.id)
      this.ask()
    }
    return known?.value && known.value === type
  }

  private questionOn({ stacks: all, questions, settings }: Inputs, patch: Patch): Question | undefined {
    const stacks = all.get(patch.targetBranch ?? '')
    const revision = latestRevision(patch)
    if (!stacks?.hasArrived(revision.head)) return undefined
    let question = questions.get(patch)
    if (!question) {
      const usual = this.sources.project.value?.defaultBranch
      const landsWith = (lower: Patch) => (lower.targetBranch ?? usual) === (patch.targetBranch ?? usual)
      const parts = partsOf(stacks, { patch, revision }, landsWith)
      if (!parts.every(({ head }) => stacks.hasArrived(head))) return undefined
      question = { stacks, parts, key: JSON.stringify([settings.hash, stacks.target, parts]) }
      questions.set(patch, question)
    }
    return question
  }

  private async readInputs(): Promise<Inputs> {
    const { diffs, project } = this.sources
    const [last, patches, reads, stamp] = [
      this.inputs.value,
      this.sources.patches.value,
      this.sources.reads(),
      this.store.stamp,
    ]
    if (last?.patches === patches && last.reads === reads && last.settings.stamp === stamp) return last
    const value = last?.settings.stamp === stamp ? last.settings.value : await this.store.read()
    const stacks = new Map<string, Stacks>()
    for (const name of new Set(patches.filter(isActive).map(({ targetBranch }) => targetBranch ?? ''))) {
      const ref = `refs/heads/${name || (project.value?.defaultBranch ?? '')}`
      const loose = /^\w{40}/.exec(await readFile(join(diffs.storage.dir, ref), 'latin1').catch(() => ''))?.[0]
      const head = loose ?? (await diffs.storage.commitOf(ref))
      if (head !== undefined) stacks.set(name, await Stacks.read(diffs, patches, head))
    }
    for (const cache of [this.prospects, this.rebased])
      for (const [key, known] of [...cache.entries()]) if (known.value === undefined) cache.delete(key)
    const settings = { stamp, value, hash: hashOf(value) }
    return (this.inputs.value = { patches, reads, settings, stacks, questions: new WeakMap() })
  }

  private async judgeProspects(inputs: Inputs, ids: readonly string[]): Promise<void> {
    const wanted = new Set(ids)
    const questions = inputs.patches
      .flatMap((patch) => (wanted.has(patch.id) ? (this.questionOn(inputs, patch) ?? []) : []))
      .filter(({ key }) => !this.prospects.has(key))
    for (const stacks of new Set(questions.map((question) => question.stacks))) {
      const own = questions.filter((question) => question.stacks === stacks)
      const trials = await Trials.open(this.sources.diffs, inputs.settings.value)
      const answers = await prospectsOf(
        trials,
        stacks,
        own.map(({ parts }) => parts),
      )
      for (const [index, { key }] of own.entries()) this.prospects.set(key, { value: answers[index]?.type })
    }
    for (const id of ids) this.wantedProspects.delete(id)
    if (questions.length > 0) triggerRef(this.inputs)
  }

  private async judgeRebases(inputs: Inputs): Promise<void> {
    let found = false
    for (const [pair, { from, to }] of [...this.wantedRebases]) {
      const key = rebaseKey(inputs, from, to)
      if (!this.rebased.has(key)) {
        const trials = await Trials.open(this.sources.diffs, inputs.settings.value)
        const value = await isSameSeries(trials, from, to).catch(() => undefined)
        this.rebased.set(key, { value })
        found ||= value === true
      }
      this.wantedRebases.delete(pair)
    }
    if (found) triggerRef(this.inputs)
  }
}
