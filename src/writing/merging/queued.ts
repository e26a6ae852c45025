import { randomUUID } from 'node:crypto'
import { passGate } from '../../compare/gate'
import { isActive, latestRevision, revisionNumber } from '../../model/cobs/patch'
import { failedWith, Failure, messageOf } from '../../model/failure'
import { methodNames } from '../../model/merging/landing'
import { quoted, seenOf, type Entry } from '../../model/merging/queue'
import { listOf } from '../../model/text'
import type { Repository } from '../../state/repository'
import { hashOf } from '../../system/files'
import { perform, performShown } from '../operations/perform'
import { askPrePush } from '../pushing'
import type { WriteQueue } from '../write-queue'
import { land, type Merger, type MergeResult, type Push } from './land'
import { makeMerge, requireMayMerge } from './merge'
import { requireClearance } from './outcome'
import { planMerge, type Ahead, type Plan } from './plan'
import { readTarget, type Target } from './target'

// What the merge queue does with git and Radicle. Its rules are in model/merging/queue-rules.ts.

/** One entry's commits, which only the scratch repository has until they are pushed. */
export interface Link extends Push {
  entry: Entry
  onto: string
}

/** One for all of a repository's queued merges, of which only one is pushed at a time. */
const operationKey = 'merge queue'

/** What the person agrees to when they queue this plan. */
export function entryOf(plan: Plan, choices: Pick<Entry, 'queuedAt' | 'runner' | 'root'>): Entry {
  const { patch, revision, landing, layers, target } = plan
  return {
    ...{ version: 1, id: randomUUID(), patch: patch.id, revision: revision.id, branch: target.branch, ...choices },
    method: landing.method,
    message: landing.message,
    seen: Object.fromEntries(layers.map((layer) => [layer.patch.id, seenOf(layer.patch, layer.revision.id)])),
    answers: hashOf([...plan.answers]),
    answered: landing.answered,
    stray: target.stray,
    earlier: landing.method === 'agree' ? landing.earlier?.tip : undefined,
  }
}

const replacesUnseen = ({ stray }: Target, entry: Entry) => stray !== undefined && stray !== entry.stray

/** Why a plan that was made later is not the merge that the person agreed to. */
function objectionTo({ landing, layers, target, answers }: Plan, entry: Entry): string | undefined {
  const { branch, method, conflict, heldBack, answered } = landing
  const name = methodNames[entry.method]
  if (method === 'record') return `${branch} has its changes already, so it only needs to be marked as merged.`
  if (entry.method === 'agree' && landing.earlier?.tip !== entry.earlier)
    return 'The other delegate’s merge has changed since it was shown.'
  if (method !== entry.method) return `${branch} has moved, and ${name} is no longer possible. Choose another method.`
  if (conflict) return `It now conflicts with ${branch} in ${listOf(conflict.files)}.`
  if (heldBack) return `${name} would no longer land exactly what was reviewed. Choose another method.`
  const unseen = layers.find(({ patch, revision }) => entry.seen[patch.id]?.revision !== revision.id)
  if (unseen) return `It would also land a revision of ${quoted(unseen.patch.title)} that you were not shown.`
  const hasOtherAnswers = landing.resolved && hashOf([...answers]) !== entry.answers
  if (hasOtherAnswers || answered.some((path) => !entry.answered.includes(path)))
    return 'Its conflicts are resolved in another way than you were shown.'
  return replacesUnseen(target, entry)
    ? `It would replace commits on your own ${branch} that you were not shown.`
    : undefined
}

async function aheadOf(repository: Repository, entry: Entry, chain: readonly Link[]): Promise<Ahead> {
  const { onto, agreed } = await readTarget(repository, entry.branch)
  // Where other delegates have yet to agree, the patches that the person has merged are still open.
  const open =
    onto === agreed ? [] : repository.patches.all.value.filter((one) => isActive(one) && one.id !== entry.patch)
  const own = open.flatMap(({ id, merges }) =>
    merges.filter(({ author }) => author === repository.profile.nid).map((merge) => ({ ...merge, patch: id })),
  )
  return { tip: chain.at(-1)?.tip, merged: [...own, ...chain.flatMap(({ marks }) => marks)] }
}

/** A result that the CI node was given before a restart, which spares the patch a second revision like it. */
async function publishedBefore({ repository }: Merger, entry: Entry, plan: Plan): Promise<Push | undefined> {
  const results = repository.mergeQueue.files.value.published.find((one) => one.entry === entry.id)?.results
  const { tip, marks } = results?.findLast(({ onto }) => onto === plan.target.onto) ?? {}
  if (entry.runner !== 'node' || tip === undefined || !marks) return undefined
  const [source, clearance] = [await repository.diffs.scratch(), requireClearance(plan.landing, plan.clearance)]
  return passGate(source, tip, clearance).then(
    () => ({ tip, marks, source, clearance }),
    () => undefined,
  )
}

/** Makes an entry's commits on top of the chain, or says why the merge that was agreed to cannot be made there. */
export async function makeLink(merger: Merger, entry: Entry, chain: readonly Link[]): Promise<Link | string> {
  const { repository, signal } = merger
  if (chain.some(({ marks }) => marks.some(({ patch }) => patch === entry.patch))) return 'It lands with another patch.'
  try {
    const ahead = await aheadOf(repository, entry, chain)
    const plan = await planMerge(repository, entry.patch, entry.revision, entry.method, ahead)
    requireMayMerge(repository, plan.patch)
    const objection = objectionTo(plan, entry)
    if (objection !== undefined) return objection
    const push = (await publishedBefore(merger, entry, plan)) ?? (await makeMerge(merger, plan, entry.message))
    await passGate(push.source, push.tip, push.clearance)
    return { ...push, entry, onto: plan.target.onto }
  } catch (error) {
    // These are not the patch's fault, so they pause the queue.
    const stops = (['cancelled', 'timeout', 'unreadable'] as const).some((code) => failedWith(error, code))
    if (stops || signal?.aborted || !(error instanceof Failure)) throw error
    return messageOf(error)
  }
}

/** Gives the target if the chain starts at its head, and each of its entries still waits. */
export async function targetUnder(repository: Repository, chain: readonly Link[]): Promise<Target | undefined> {
  const [first] = chain
  if (!first) return undefined
  const { mergeQueue } = repository
  const [target] = await Promise.all([readTarget(repository, first.entry.branch), mergeQueue.reload()])
  const waits = ({ entry }: Link) => mergeQueue.waiting.value.some((one) => one.entry.id === entry.id)
  return target.onto === first.onto && !replacesUnseen(target, first.entry) && chain.every(waits) ? target : undefined
}

function requiring(repository: Repository, chain: readonly Link[]): () => Promise<{ target: Target }> {
  return async () => {
    const target = await targetUnder(repository, chain)
    if (!target) throw new Failure('moved', 'A patch or its target has changed, so nothing was pushed.')
    for (const { entry } of chain) requireMayMerge(repository, repository.require({ kind: 'patch', id: entry.patch }))
    return { target }
  }
}

/** Gives nothing if the write was refused because the chain no longer stands. */
async function unlessOvertaken<T>(repository: Repository, chain: readonly Link[], write: () => Promise<T>) {
  try {
    return await write()
  } catch (error) {
    if (failedWith(error, 'moved') && !(await targetUnder(repository, chain))) return undefined
    throw error
  }
}

/** Saved before they are published, so that the queue does not take its own revisions for the author's new ones. */
async function noteOwn({ mergeQueue }: Repository, { entry, onto, tip, marks }: Link): Promise<void> {
  const results = mergeQueue.files.value.published.find((one) => one.entry === entry.id)?.results ?? []
  if (results.some((one) => one.tip === tip)) return
  await mergeQueue.saved.notePublished({ version: 1, entry: entry.id, results: [...results, { onto, tip, marks }] })
  await mergeQueue.reload()
}

function revisionEndingAt(repository: Repository, { entry, tip }: Link): string | undefined {
  return repository.require({ kind: 'patch', id: entry.patch }).revisions.findLast(({ head }) => head === tip)?.id
}

/** Adds the link's commits to its patch as a revision, which is what makes a CI node test them. */
export async function publishResult(merger: Merger, link: Link): Promise<void> {
  const { repository, copy, queue, signal } = merger
  const { entry, onto: base, tip: head, source } = link
  // Another delegate's merge is public already, on their branch.
  if (entry.method === 'agree' || revisionEndingAt(repository, link) !== undefined) return
  const owner = { kind: 'patch', id: entry.patch } as const
  const plan = () => {
    const patch = repository.require(owner)
    const note = `Revision ${revisionNumber(patch, entry.revision)}, as it would land on ${entry.branch}`
    const latest = { [patch.id]: latestRevision(patch).id }
    const push = { type: 'push-revision', patch: patch.id, base, head, note, latest } as const
    // The first of the two is for a CI broker on this node.
    const steps = [push, { type: 'announce' } as const, { type: 'announce' } as const]
    return Promise.resolve({ id: randomUUID(), kind: 'revision' as const, owner, title: patch.title, steps })
  }
  const prepare = async () => {
    await passGate(source, head, link.clearance)
    await askPrePush(repository, copy, source, { commit: head, to: `refs/heads/patches/${entry.patch}` }, signal)
    await noteOwn(repository, link)
    return plan
  }
  const shown = { key: `result ${head}`, confirm: requiring(repository, [link]), prepare, signal }
  await unlessOvertaken(repository, [link], () => performShown(queue, repository, shown))
}

/** The revision that the CI node tested is the one that is merged. */
function marksOf(repository: Repository, link: Link): Link['marks'] {
  const { entry, marks, tip } = link
  const revision = entry.runner === 'node' && entry.method !== 'agree' ? revisionEndingAt(repository, link) : undefined
  if (revision === undefined) return marks
  return marks.map((mark) => (mark.patch === entry.patch ? { patch: mark.patch, revision, commit: tip } : mark))
}

/** Moves the target to the chain's last tip, as one saved operation. Gives nothing if the chain no longer stands. */
export function pushChain(merger: Merger, chain: readonly Link[]): Promise<MergeResult | undefined> {
  const { repository } = merger
  const last = chain.at(-1)
  if (!last) return Promise.resolve(undefined)
  const make = async (): Promise<Push> => {
    for (const link of chain) await noteOwn(repository, link)
    return { ...last, marks: chain.flatMap((link) => marksOf(repository, link)), before: chain.slice(0, -1) }
  }
  const push = () => land(merger, last.entry.patch, requiring(repository, chain), make, operationKey)
  return unlessOvertaken(repository, chain, push)
}

/** Finishes a push of the queue that was cut off after it had begun. Its tip had passed. */
export async function finishCutOff(queue: WriteQueue, repository: Repository) {
  if (!(await queue.savedFor(repository)).some(({ key }) => key === operationKey)) return undefined
  return perform(queue, repository, operationKey, (_, earlier) => Promise.resolve(earlier))
}
