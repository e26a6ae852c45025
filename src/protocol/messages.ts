import * as v from 'valibot'
import type { Embed } from '../model/cobs/discussion'
import { intentSchema } from '../model/cobs/intent'
import type { Mention } from '../model/cobs/mentions'
import { contentSchema, oidSchema, placeSchema, ridSchema } from '../model/drafts/draft'
import { boxCommands, boxSchemas } from './box'
import { composeSchemas } from './compose'
import type { CobView, DraftsView, Reference, View } from './views'

/** The commands that a page may run, always on its own patch or issue. */
const pageCommands = [
  ...boxCommands,
  'announce',
  'applyAllSuggestions',
  'applySuggestion',
  'backportPatch',
  'browseRevision',
  'changesSinceMyReview',
  'checkoutDefaultBranch',
  'checkoutPatch',
  'chooseTestRunner',
  'compareRevisions',
  'copyCommentLink',
  'deleteAndBlock',
  'editAssignees',
  'editLabels',
  'fetch',
  'finishWrite',
  'giveUpWrite',
  'markThreadDone',
  'mendCi',
  'openAllChanges',
  'openCiLog',
  'openCiLogInEditor',
  'openCommit',
  'openFileDiff',
  'openLocalCiLog',
  'openThread',
  'publishCiResult',
  'refreshOnePatch',
  'revealPatch',
  'revertPatch',
  'runCiLocally',
  'setUpCi',
  'startNode',
  'trustCiNode',
  'updatePatch',
  'updateStack',
  'withdrawRevision',
] as const

const idWord = v.pipe(v.string(), v.regex(/^[0-9a-f]{7,40}$/))
const ordinal = v.pipe(v.number(), v.integer(), v.minValue(1))
const optionalOid = v.optional(oidSchema)

const requestSchemas = {
  ...boxSchemas,
  ...composeSchemas,
  /** Sent on every load, since a hidden page is rebuilt. */
  ready: v.object({}),
  /** Reads again the parts of the page that could not be read. */
  retry: v.object({}),
  select: v.object({ revision: oidSchema }),
  saveDraft: v.object({ place: placeSchema, content: contentSchema }),
  discardDraft: v.object({ place: placeSchema }),
  /** Publishes what `saveDraft` stored, so that sending twice finds nothing the second time. */
  send: v.object({ place: placeSchema, shown: v.optional(v.string()) }),
  change: v.object({ intent: intentSchema }),
  attach: v.object({ name: v.string(), base64: v.string() }),
  attachedImage: v.object({ blob: oidSchema }),
  saveAttachment: v.object({ blob: oidSchema, name: v.string() }),
  remoteImage: v.object({ url: v.string() }),
  resolveIds: v.object({ words: v.pipe(v.array(idWord), v.maxLength(500)) }),
  complete: v.object({ query: v.string() }),
  completePerson: v.object({ typed: v.string() }),
  openReference: v.object({ word: idWord }),
  markViewed: v.object({ path: v.string(), viewed: v.boolean() }),
  openUrl: v.object({ url: v.string() }),
  openFile: v.object({ path: v.string() }),
  openSpot: v.object({ commit: oidSchema, path: v.string(), line: ordinal, column: v.optional(ordinal) }),
  copy: v.object({ text: v.string() }),
  command: v.object({
    name: v.picklist(pageCommands),
    revision: optionalOid,
    commit: optionalOid,
    path: v.optional(v.string()),
    post: v.optional(v.string()),
    run: v.optional(v.string()),
    nid: v.optional(v.string()),
    operation: v.optional(v.string()),
    /** Which of a comment's suggestions, from 0. */
    suggestion: v.optional(v.number()),
    beside: v.optional(v.boolean()),
  }),
}

interface Replies {
  attach: Embed
  /** A `data:` address. */
  attachedImage: string
  remoteImage: string
  resolveIds: Record<string, Reference>
  complete: Reference[]
  completePerson: Mention[]
  /** The id of what was made. */
  send: string | undefined
}

export type Method = keyof typeof requestSchemas
export type Params<M extends Method> = v.InferOutput<(typeof requestSchemas)[M]>
export type Reply<M extends Method> = M extends keyof Replies ? Replies[M] : unknown
export type Handlers = { [M in Method]: (params: Params<M>) => Reply<M> | PromiseLike<Reply<M>> }

export type Request = { [M in Method]: { id: number; method: M; params: Params<M> } }[Method]

const envelope = v.object({ id: v.number(), method: v.string(), params: v.unknown() })

/** Undefined for what is no request at all; a request with no `method` when only its content is wrong. */
export function parseRequest(message: unknown): Request | { id: number; method?: undefined } | undefined {
  const outer = v.safeParse(envelope, message)
  if (!outer.success) return undefined
  const { id, method, params } = outer.output
  if (!Object.hasOwn(requestSchemas, method)) return { id }
  const inner = v.safeParse(requestSchemas[method as Method], params)
  return inner.success ? ({ id, method, params: inner.output } as Request) : { id }
}

/** What a page is about. The page keeps it in its saved state, from which it is restored after a reload. */
export const subjectSchema = v.variant('type', [
  v.object({ type: v.literal('cob'), rid: ridSchema, kind: v.picklist(['patch', 'issue']), id: oidSchema }),
  v.object({ type: v.literal('new-issue'), rid: ridSchema }),
  /** With `patch`, a new revision of it. */
  v.object({ type: v.literal('new-patch'), rid: ridSchema, root: v.string(), branch: v.string(), patch: optionalOid }),
])

export type Subject = v.InferOutput<typeof subjectSchema>

/** The part of a page's saved state that the host reads. The format is in docs/storage.md. */
export const pageStateSchema = v.object({ version: v.literal(1), subject: subjectSchema })

export interface Reveal {
  /** Goes to the merge box, for this revision. */
  merge?: string
  /** Goes to this comment. */
  post?: string
  /** Opens the composer for this place. */
  compose?: v.InferOutput<typeof placeSchema>
  /** What that composer starts with. */
  content?: v.InferOutput<typeof contentSchema>
}

/** A part of a page that is read apart from the rest. The last two are by the id of a thread. */
export type Part =
  | 'box'
  | 'history'
  | 'contents'
  | 'excerpts'
  | 'suggestions'
  | 'viewed'
  | 'branch'
  | 'leftOut'
  | 'beyond'
  | 'edits'
  | 'since'
  | 'stack'
  | 'threads'
  | `excerpt ${string}`
  | `suggestions ${string}`

/** Why each part could not be read. */
export type Problems = Partial<Record<Part, string>>

export type HostMessage =
  | { type: 'subject'; subject: Subject }
  | { type: 'view'; view: View }
  /** The patch or issue, which can be large, is as last sent. */
  | { type: 'surroundings'; view: Omit<CobView, 'cob'> }
  | { type: 'problems'; problems: Problems }
  | ({ type: 'drafts' } & DraftsView)
  | ({ type: 'reveal' } & Reveal)
  | { type: 'reply'; id: number; value?: unknown; error?: string }
