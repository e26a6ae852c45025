import type { Clearance } from '../../compare/gate'
import { lowerPatches, type LocalGround, type LowerPatch } from '../../compare/lower-patches'
import { standsOn, unfolded, type Replayed } from '../../compare/replay'
import { Trials } from '../../compare/trial-merge'
import { hasHeld } from '../../git/branches'
import { readSeries, type SeriesCommit } from '../../git/series'
import type { StackUpdate, StackView } from '../../model/changes/push-plan'
import { isActive, latestRevision, revisionNumber, type Patch } from '../../model/cobs/patch'
import { failedWith, Failure } from '../../model/failure'
import { listOf, truncate } from '../../model/text'
import type { Repository } from '../../state/repository'
import type { WorkingCopy } from '../../state/working-copy'
import { hashOf } from '../../system/files'
import { isPublished } from '../checkout'
import { rebaseOutcome } from '../merging/outcome'
import { localRef, readGround, refuseJujutsuConflict } from './plan'

/** The commits that stand for a patch: on a local branch, or with no `branch` as they were last pushed. */
export interface Version {
  head: string
  branch?: string | undefined
}

/** One new revision. */
export interface StackPush {
  patch: Patch
  from: Version
  /** The commit beneath its own, in `from`. */
  stoodOn: string
  /** The commit that it goes on. Where that is a lower revision which is yet to be made, it is that one's `tip`. */
  onto: string
  /** Its head, or a stand-in for it. */
  tip: string
  restack?: { steps: Replayed[]; clearance: Clearance } | undefined
}

export interface StackPlan {
  view: StackView
  /** Lowest first. */
  pushes: StackPush[]
}

const quoted = ({ title }: Patch) => `“${truncate(title, 60)}”`
const heldBack = (reason: string) => new Failure('invalid', reason)

/** Works out one plan. Every answer comes from git and storage as they are now. */
class Planner {
  readonly pushes: StackPush[] = []
  readonly updates: StackUpdate[] = []
  /** The unpushed versions of each patch of the stack. */
  private readonly members = new Map<Patch, Version[]>()
  /** Where each patch will end; undefined if it is held back, or still being planned. */
  private readonly tips = new Map<Patch, string | undefined>()

  constructor(
    private readonly repository: Repository,
    private readonly copy: WorkingCopy,
    private readonly ground: LocalGround,
    private readonly start: Patch,
    private readonly given: Version | undefined,
  ) {}

  async plan(): Promise<void> {
    const { stacks, own } = this.ground
    const join = (patch: Patch, ...found: Version[]) =>
      own.includes(patch) && this.members.set(patch, [...(this.members.get(patch) ?? []), ...found])
    join(this.start)
    for (const patch of stacks.above(this.start)) join(patch)
    for (const patch of this.members.keys()) {
      for (const lower of stacks.beneath(patch, latestRevision(patch))) join(lower.patch)
      for (const upper of stacks.above(patch)) join(upper)
      for (const version of await this.onBranches(patch)) {
        join(patch, version)
        for (const { patch: lower, end, state } of (await this.read(patch, version.head)).lowers)
          join(lower, ...(state === 'unpushed' ? [{ head: end, branch: version.branch }] : []))
      }
    }
    for (const patch of this.members.keys()) await this.tipOf(patch)
  }

  private async onBranches(patch: Patch): Promise<Version[]> {
    const { given } = this
    if (given && patch === this.start) return patch.revisions.some(({ head }) => head === given.head) ? [] : [given]
    const found: Version[] = []
    for (const { name, tip } of this.ground.branches.filter((branch) => branch.patch === patch.id))
      if (!(await isPublished(this.repository, patch, tip)) && !(await this.isOnTarget(tip)))
        found.push({ head: tip, branch: name })
    return found
  }

  private isOnTarget(commit: string): Promise<boolean> {
    return this.ground.joint.isAncestor(commit, this.ground.stacks.target)
  }

  private async read(patch: Patch, head: string): Promise<{ series: SeriesCommit[]; lowers: LowerPatch[] }> {
    const series = await readSeries(this.ground.joint, this.ground.stacks.target, head)
    return { series, lowers: await lowerPatches(this.ground, series, patch) }
  }

  private hasHeld({ branch = '' }: Version, commit: string): Promise<boolean> {
    return hasHeld(this.copy.git, this.ground.joint, localRef(branch), commit)
  }

  /** A branch that once held another version has moved on from it. Where none has, only the person can choose. */
  private async versionOf(patch: Patch): Promise<Version> {
    const latest = latestRevision(patch)
    const all = this.members.get(patch) ?? []
    const newest: Version[] = []
    for (const version of all) {
      let isNewest = true
      for (const other of all.filter(({ head }) => head !== version.head))
        isNewest &&= await this.hasHeld(version, other.head)
      if (isNewest) newest.push(version)
    }
    const [first] = newest
    const isGiven = patch === this.start && this.given !== undefined && all.includes(this.given)
    if (all.length === 0) return { head: latest.head }
    if (!first || newest.some(({ head }) => head !== first.head) || (isGiven && first.head !== this.given.head))
      throw heldBack(
        `The branches ${listOf([...new Set(all.map(({ branch = '' }) => branch))])} hold different changes to it. Rebase one onto the other first.`,
      )
    if (isGiven) return this.given
    for (const version of newest) if (await this.hasHeld(version, latest.head)) return version
    throw heldBack(
      `Your branch ${first.branch ?? ''} has changed it, but never had its revision ${revisionNumber(patch, latest.id)}, which would be replaced. Rebase the branch onto that revision first.`,
    )
  }

  private async tipOf(patch: Patch): Promise<string | undefined> {
    if (!this.members.has(patch)) return latestRevision(patch).head
    if (this.tips.has(patch)) return this.tips.get(patch)
    this.tips.set(patch, undefined)
    const update = { id: patch.id, title: patch.title, revision: patch.revisions.length + 1 }
    try {
      const { push, ...shown } = await this.pushOf(patch)
      this.tips.set(patch, push.tip)
      if (push.tip === latestRevision(patch).head) return push.tip
      this.pushes.push(push)
      this.updates.push({ ...update, ...shown, branch: push.from.branch })
    } catch (error) {
      if (!failedWith(error, 'invalid')) throw error
      this.updates.push({ ...update, commits: [], problem: error.message })
    }
    return this.tips.get(patch)
  }

  private async pushOf(patch: Patch): Promise<{ push: StackPush } & Pick<StackUpdate, 'commits' | 'restackedOn'>> {
    const { joint, stacks } = this.ground
    const from = await this.versionOf(patch)
    const { head } = from
    if (from.branch === undefined && !stacks.hasArrived(head)) throw heldBack('Its commits are not on this device.')
    if (from.branch !== undefined) await refuseJujutsuConflict(joint, head, stacks.target)
    const { series, lowers: all } = await this.read(patch, head)
    const lowers: LowerPatch[] = []
    // What was pushed as this patch's own stays its own, however like a lower patch's commits it is.
    for (const one of all)
      if (one.state !== 'unpushed' || from.branch !== undefined || (await this.tipOf(one.patch)) === one.end)
        lowers.push(one)
    const lower = lowers.findLast((one) => isActive(one.patch))
    const cut = (lower ?? lowers.findLast((one) => stacks.isMerged(one.patch)))?.end
    const onto = lower
      ? await this.tipOf(lower.patch)
      : cut === undefined
        ? await joint.ask(['merge-base', stacks.target, head])
        : stacks.target
    if (onto === undefined)
      throw heldBack(lower ? `It waits for ${quoted(lower.patch)}.` : 'It shares no history with its target branch.')
    const beneath = new Set(cut === undefined ? [] : (await readSeries(joint, stacks.target, cut)).map(({ id }) => id))
    const own = series.filter(({ id }) => !beneath.has(id))
    if (cut === undefined || cut === onto)
      return { push: { patch, from, stoodOn: onto, onto, tip: head }, commits: own.map(({ subject }) => subject) }

    const restackedOn = lower ? quoted(lower.patch) : this.repository.targetBranchOf(patch)
    if ((await joint.commitOf(onto)) === undefined)
      throw heldBack(`The commits of ${restackedOn} are not on this device.`)
    const diffs = await this.repository.diffs.including(this.copy.layout.commonDir)
    const trials = new Trials(diffs, joint, await this.repository.mergeFacts.settings())
    const parts = [{ head, cuts: [cut], isStraight: standsOn(own, cut) }]
    const ground = { trials, onto, parts, answers: new Map<string, string>() }
    const { result, clearance, replayed } = await rebaseOutcome(ground, unfolded(own), false)
    if (result.conflict)
      throw heldBack(
        `It conflicts with ${restackedOn} in ${listOf(result.conflict.files)}. ${from.branch === undefined ? 'Once the rest is pushed, resolve that on its page.' : `Rebase ${from.branch} with git first.`}`,
      )
    if (!clearance || !replayed)
      throw heldBack(`Restacking would change ${listOf(result.heldBack?.files ?? [])}. Rebase it with git instead.`)
    if (replayed.steps.length === 0) throw heldBack(`${restackedOn} has all of its changes, so nothing would be left.`)
    const tip = await trials.standIn(clearance.shown, [onto])
    const push = { patch, from, stoodOn: cut, onto, tip, restack: { steps: replayed.steps, clearance } }
    return { push, restackedOn, commits: replayed.steps.map(({ commit }) => commit.subject) }
  }
}

/**
 * What "Update Stack" would push for the person's own patches that lie beneath or on top of one. `given` stands for
 * that patch in place of its branches.
 */
export async function planStack(
  repository: Repository,
  copy: WorkingCopy,
  id: string,
  given?: Version,
): Promise<StackPlan> {
  const patch = repository.require({ kind: 'patch', id })
  const ground = await readGround(repository, copy, repository.targetBranchOf(patch))
  const planner = new Planner(repository, copy, ground, ground.own.find((one) => one.id === id) ?? patch, given)
  await planner.plan()
  const { pushes, updates } = planner
  const facts = pushes.map(({ patch: one, from, onto, tip }) => [latestRevision(one).id, from.head, onto, tip])
  return { pushes, view: { key: hashOf(facts), updates } }
}
