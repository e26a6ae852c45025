import * as v from 'valibot'
import { isActive, latestRevision, type Patch } from '../cobs/patch'
import { oidSchema as oid } from '../drafts/draft'
import { truncate } from '../text'
import { mergeMethods } from './landing'

const seenSchema = v.object({
  /** The revision that lands. */
  revision: oid,
  latest: oid,
  wasDraft: v.boolean(),
  /** The ids of the reviews that reject it. */
  rejections: v.array(v.string()),
  mergedBy: v.array(v.string()),
})

/** What the person agreed to for one patch. The stored formats in this file are described in docs/storage.md. */
export const entrySchema = v.object({
  version: v.literal(1),
  id: v.pipe(v.string(), v.uuid()),
  queuedAt: v.number(),
  patch: oid,
  revision: oid,
  branch: v.string(),
  method: v.picklist(mergeMethods),
  message: v.optional(v.string()),
  /** The way of testing that the person was told of. */
  runner: v.picklist(['command', 'script', 'adapter', 'node']),
  /** The working copy that lends its identity, keys and hooks. */
  root: v.string(),
  /** This patch and the open ones beneath it, as they were shown. */
  seen: v.record(oid, seenSchema),
  /** A hash of the person's answers to conflicts, and the files that anyone's answers decide. */
  answers: v.string(),
  answered: v.array(v.string()),
  /** The person's own copy of the branch, where they were shown that the merge replaces it. */
  stray: v.optional(oid),
  /** Another delegate's merge, where that is what lands. */
  earlier: v.optional(oid),
})

const markSchema = v.object({ patch: oid, revision: oid, commit: oid, rebasedOn: v.optional(oid) })

/** The commits that the queue has made for an entry and publishes as revisions, oldest first. */
export const publishedSchema = v.object({
  version: v.literal(1),
  entry: v.string(),
  results: v.array(v.object({ onto: oid, tip: oid, marks: v.array(markSchema) })),
})

const errorSchema = v.object({
  path: v.string(),
  line: v.number(),
  column: v.optional(v.number()),
  message: v.string(),
})

const setbackSchema = v.variant('type', [
  v.object({ type: v.literal('taken-out'), reason: v.string() }),
  v.object({
    type: v.literal('failed'),
    /** The tip that failed, and the commit of the target that it was made on. */
    ...{ commit: oid, onto: oid },
    errors: v.array(errorSchema),
    /** The lines of the log at the failure. */
    excerpt: v.string(),
    /** Whether CI had failed on `onto` already, so that the patch may not be at fault. */
    wasRed: v.boolean(),
    /** The key of the CI node's run. */
    run: v.optional(v.string()),
  }),
])

/** Why a patch left the queue unmerged. It stands until the patch has another latest revision. */
export const heldSchema = v.object({
  version: v.literal(1),
  ...{ patch: oid, revision: oid, latest: oid, branch: v.string() },
  setback: setbackSchema,
})

/** What the window that runs the queue is doing, or why it has stopped. */
export const activitySchema = v.object({
  version: v.literal(1),
  doing: v.optional(v.picklist(['making', 'testing', 'pushing'])),
  entries: v.array(v.string()),
  problem: v.optional(v.string()),
})

export type Entry = v.InferOutput<typeof entrySchema>
export type Published = v.InferOutput<typeof publishedSchema>
export type Setback = v.InferOutput<typeof setbackSchema>
export type FailedTest = Extract<Setback, { type: 'failed' }>
export type Held = v.InferOutput<typeof heldSchema>
export type Activity = v.InferOutput<typeof activitySchema>

/** How one waiting patch stands. `position` counts from 1. */
export interface Waiting {
  state: NonNullable<Activity['doing']> | 'waiting' | 'paused'
  position: number
  /** How many other patches are in the same test. */
  together: number
  entry: Entry
  /** Why the queue paused by itself. */
  problem?: string | undefined
}

export const quoted = (title: string) => `“${truncate(title, 60)}”`

const rejectionsOf = ({ revisions }: Patch) =>
  revisions.flatMap(({ reviews }) => reviews.filter(({ verdict }) => verdict === 'reject'))

export function seenOf(patch: Patch, revision: string): Entry['seen'][string] {
  return {
    revision,
    latest: latestRevision(patch).id,
    wasDraft: patch.status === 'draft',
    rejections: rejectionsOf(patch).map(({ id }) => id),
    mergedBy: patch.merges.map(({ author }) => author),
  }
}

export interface Known {
  nid: string
  patch(id: string): Patch | undefined
  branchOf(patch: Patch): string
  nameOf(nid: string): string
  isBlocked(nid: string): boolean
  /** The heads that the queue itself publishes as revisions. */
  published: readonly string[]
}

/** What has happened to a patch since it was shown, as the end of a sentence about it. */
function changeTo(patch: Patch, seen: Entry['seen'][string], entry: Entry, known: Known): string | undefined {
  const { nid, published } = known
  if (!isActive(patch)) return `was ${patch.status}`
  if (patch.status === 'draft' && !seen.wasDraft) return 'was turned back into a draft'
  if (known.branchOf(patch) !== entry.branch) return `was moved to the branch ${known.branchOf(patch)}`
  if (!patch.revisions.some(({ id }) => id === seen.revision)) return 'had its revision withdrawn'
  const latest = patch.revisions.findLast(
    ({ id, author, head }) =>
      author === patch.author && (id === seen.latest || author !== nid || !published.includes(head)),
  )
  if (latest?.id !== seen.latest) return 'got a new revision'
  const rejection = rejectionsOf(patch).find(
    ({ id, author }) => !seen.rejections.includes(id) && !known.isBlocked(author),
  )
  if (rejection) return `was rejected by ${known.nameOf(rejection.author)}`
  // Delegates must agree on one commit, so making another would undo their work.
  const merge = entry.method !== 'agree' && patch.merges.find(({ author }) => !seen.mergedBy.includes(author))
  return merge ? `was merged by ${known.nameOf(merge.author)} as another commit` : undefined
}

/** Whether what the person agreed to still holds. It is `done` once they have merged the patch, in whatever way. */
export function consentTo(entry: Entry, known: Known): 'holds' | 'done' | { reason: string } {
  const isDone = (patch: Patch | undefined, id: string) =>
    patch?.status === 'merged' ||
    (patch?.merges.some(({ author }) => author === known.nid) && !entry.seen[id]?.mergedBy.includes(known.nid))
  if (isDone(known.patch(entry.patch), entry.patch)) return 'done'
  for (const [id, seen] of Object.entries(entry.seen)) {
    const patch = known.patch(id)
    if (!patch) return { reason: `${id === entry.patch ? 'It' : 'A patch beneath it'} is no longer on this device.` }
    const change = isDone(patch, id) ? undefined : changeTo(patch, seen, entry, known)
    const subject = id === entry.patch ? 'It' : `The patch beneath it, ${quoted(patch.title)},`
    if (change !== undefined) return { reason: `${subject} ${change} while it waited.` }
  }
  return 'holds'
}

export function redCaveat(branch: string, { wasRed }: FailedTest): string {
  return wasRed ? ` CI was failing on ${branch} already, so the patch may not be at fault.` : ''
}

export function describeHeld({ setback, branch }: Held): string {
  if (setback.type === 'failed')
    return `The tests fail when it is merged into ${branch}, so it was not merged.${redCaveat(branch, setback)}`
  return `It was taken out of the merge queue. ${setback.reason}`
}

export function describeWaiting({ state, position, together, entry, problem }: Waiting): string {
  const others = together === 0 ? '' : `, together with ${together} other ${together === 1 ? 'patch' : 'patches'}`
  return {
    making: 'Making the commits that will be tested',
    testing: `Testing the result ${entry.runner === 'node' ? 'on the repository’s CI node' : 'on this machine'}${others}`,
    pushing: `The tests passed. Pushing to ${entry.branch}`,
    waiting: `Number ${position} in the merge queue`,
    paused: `The merge queue is paused, and pushes nothing until you resume it${problem === undefined ? '' : `. ${problem.replace(/\.$/, '')}`}`,
  }[state]
}
