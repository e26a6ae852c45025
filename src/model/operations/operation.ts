import * as v from 'valibot'
import { intentSchema } from '../cobs/intent'
import { contentSchema, draftSchema, oidSchema as oid, ridSchema } from '../drafts/draft'

/** An id that is known, or the one that an earlier step makes. */
const made = v.union([oid, v.object({ step: v.number() })])
const cob = v.object({ kind: v.picklist(['patch', 'issue']), id: made })
/** Goes into the entry's commit message, by which storage tells that this very step was done. */
const token = v.string()
/**
 * rad lets a new patch, issue or proposal carry no token. So one's own are listed just before rad is run, and the list
 * is dropped once storage shows that nothing came of it. What is not on the list is this step's.
 */
const before = v.optional(v.array(oid))
/** The git folder of the working copy that holds the commits. Without it, they are in the scratch repository. */
const commonDir = v.optional(v.string())
/** Each patch's latest revision as it was shown. A push that has not begun is refused once one has another. */
const latest = v.record(oid, oid)

const identityDocument = v.object({
  name: v.string(),
  description: v.string(),
  defaultBranch: v.string(),
  delegates: v.array(v.string()),
  threshold: v.number(),
  allowed: v.optional(v.array(v.string())),
})

function step<T extends string, E extends v.ObjectEntries>(type: T, inputs: E) {
  // `made` is set once the step is done: to the id of what it made, or else to an empty text.
  return v.object({ type: v.literal(type), ...inputs, made: v.optional(v.string()) })
}

const stepSchema = v.variant('type', [
  step('change', { cob, intent: intentSchema, token }),
  step('comment', { draft: draftSchema, review: v.optional(made), token }),
  step('review', { patch: oid, revision: oid, content: contentSchema, token }),
  step('text', { cob, post: made, content: contentSchema, token }),
  step('open-issue', { title: v.string(), text: v.string(), before }),
  step('open-patch', {
    ...{ base: oid, head: oid, title: v.string(), asDraft: v.boolean(), targetBranch: v.optional(v.string()) },
    ...{ commonDir, before },
  }),
  step('push-revision', { patch: oid, base: oid, head: oid, note: v.string(), commonDir, latest }),
  step('link-branch', { root: v.string(), remote: v.string(), branch: v.string(), patch: made, head: oid }),
  step('push-branch', {
    ...{ branch: v.string(), tip: oid, commonDir, latest },
    /** Where the agreed head and one's own stood when the merge was shown. */
    ...{ agreed: oid, own: v.optional(oid), force: v.boolean() },
  }),
  step('add-revision', { patch: oid, base: oid, head: oid, note: v.string(), token }),
  step('mark-merged', { patch: oid, revision: made, commit: oid, token }),
  step('tidy', { patch: oid }),
  /** `rules` replaces the identity's rules for branches, as JSON. */
  step('propose-identity', {
    basis: oid,
    title: v.string(),
    document: identityDocument,
    rules: v.optional(v.string()),
    before,
  }),
  step('vote', { proposal: oid, vote: v.picklist(['accept', 'reject', 'withdraw']) }),
  step('start-run', { commit: oid, before: v.optional(v.array(v.string())) }),
  step('end-run', { commit: oid, run: made, result: v.picklist(['passed', 'failed']) }),
  step('seed-publicly', {}),
  step('block', { nid: v.string() }),
  step('clear-notifications', {
    nid: v.string(),
    about: v.array(v.object({ kind: v.picklist(['patch', 'issue']), id: oid })),
  }),
  step('delete', { cob }),
  /** There is nothing to announce while one's own signed refs still stand at `unlessAt`. */
  step('announce', { unlessAt: v.optional(v.string()) }),
])

/** The stored format, described in docs/storage.md. A change needs a new version and a migration. */
export const operationSchema = v.object({
  version: v.literal(1),
  id: v.string(),
  kind: v.picklist([
    'comment',
    'edit',
    'review',
    'change',
    'issue',
    'patch',
    'revision',
    'merge',
    'rebase',
    'identity',
    'spam',
    'result',
  ]),
  nid: v.string(),
  rid: ridSchema,
  /** Names what the person pressed. Pressing it again carries on with this operation, or takes its place. */
  key: v.string(),
  /** The patch or issue on whose page it shows. For a new one, it is the owner of the draft. */
  owner: v.optional(v.object({ kind: v.picklist(['patch', 'issue']), id: v.string() })),
  /** What it is about, for the person. */
  title: v.string(),
  /** Removed once every step is done, unless more was typed into it. */
  draft: v.optional(draftSchema),
  steps: v.array(stepSchema),
  /** Whether storage holds a part of the first step that is not done. */
  halfDone: v.optional(v.boolean()),
  /** Why it stopped. There is none after a crash. */
  problem: v.optional(v.string()),
})

export type Operation = v.InferOutput<typeof operationSchema>
export type Step = Operation['steps'][number]
export type StepOf<T extends Step['type']> = Extract<Step, { type: T }>
export type Made = v.InferOutput<typeof made>

export function hasBegun({ steps, halfDone }: Operation): boolean {
  return halfDone === true || steps.some((one) => one.made !== undefined)
}

export function idOf({ steps }: Pick<Operation, 'steps'>, wanted: Made): string {
  return typeof wanted === 'string' ? wanted : (steps[wanted.step]?.made ?? '')
}

/** Whether it belongs on the page of this patch or issue, which it may itself have opened. */
export function concerns(operation: Operation, { rid, id, kind }: { rid: string; kind: string; id: string }): boolean {
  const { owner, steps } = operation
  return operation.rid === rid && owner?.kind === kind && [owner.id, steps[0]?.made].includes(id)
}
