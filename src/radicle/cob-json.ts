import * as v from 'valibot'
import { lastActivity, type Cob, type CobKind, type CobOf, type Issue } from '../model/cobs/cob'
import type { Comment, Edit, LineRange, Location, Reaction } from '../model/cobs/discussion'
import type { Patch, Review, Revision } from '../model/cobs/patch'
import { withoutStandIn } from '../model/cobs/pushed-text'
import { oidSchema as oid } from '../model/drafts/draft'
import { Failure } from '../model/failure'
import { append } from '../model/grouping'
import { bareNid, oidPattern } from '../model/ids'
import { parseOutput } from './rad'

const author = v.object({ id: v.string() })
const edit = v.object({
  author: v.string(),
  timestamp: v.number(),
  body: v.string(),
  embeds: v.optional(v.array(v.object({ name: v.string(), content: v.string() }))),
})
/** Older releases give only the current text. */
const edits = v.nullish(v.union([v.array(edit), v.string()]))
const reactionPairs = v.optional(v.array(v.tuple([v.string(), v.string()])))
const codeRange = v.nullish(
  v.object({
    type: v.optional(v.string()),
    line: v.optional(v.number()),
    range: v.optional(v.object({ start: v.number(), end: v.number() })),
  }),
)
export const locationSchema = v.object({ commit: oid, path: v.string(), old: codeRange, new: codeRange })
const comment = v.object({
  author: v.string(),
  edits: v.pipe(v.array(edit), v.nonEmpty()),
  reactions: reactionPairs,
  replyTo: v.nullish(v.string()),
  resolved: v.optional(v.boolean()),
  location: v.nullish(locationSchema),
})
const thread = v.object({ comments: v.record(v.string(), v.nullable(comment)), timeline: v.array(v.string()) })
const review = v.object({
  id: oid,
  author,
  verdict: v.nullish(v.picklist(['accept', 'reject'])),
  summary: edits,
  comments: thread,
  labels: v.optional(v.array(v.string())),
  reactions: reactionPairs,
  timestamp: v.number(),
})
const revision = v.object({
  author,
  description: edits,
  base: oid,
  oid,
  discussion: thread,
  reviews: v.record(v.string(), v.nullable(review)),
  timestamp: v.number(),
  reactions: v.optional(
    v.array(v.object({ location: v.nullish(v.unknown()), emoji: v.string(), authors: v.array(v.string()) })),
  ),
})
const common = { title: v.string(), labels: v.array(v.string()), assignees: v.array(v.string()) }
const patchJson = v.object({
  ...common,
  author,
  state: v.object({ status: v.picklist(['draft', 'open', 'archived', 'merged']), revision: v.optional(oid) }),
  target: v.union([v.literal('delegates'), v.object({ branch: v.string() })]),
  merges: v.record(v.string(), v.object({ revision: oid, commit: oid, timestamp: v.number() })),
  revisions: v.record(v.string(), v.nullable(revision)),
  timeline: v.array(v.string()),
})
const issueJson = v.object({
  ...common,
  state: v.object({ status: v.picklist(['open', 'closed']), reason: v.optional(v.string()) }),
  thread,
})

type Json<S extends v.GenericSchema> = v.InferOutput<S>
const none: readonly never[] = []

function toEdits(json: Json<typeof edits>, first: { author: string; at: number }): Edit[] {
  if (!Array.isArray(json)) return [{ ...first, body: json ?? '', embeds: none }]
  return json.map((version) => ({
    author: bareNid(version.author),
    at: version.timestamp,
    body: version.body,
    embeds: version.embeds?.length
      ? version.embeds
          .map(({ name, content }) => ({ name, blob: content.replace(/^git:/, '') }))
          .filter(({ blob }) => oidPattern.test(blob))
      : none,
  }))
}

function toPost(id: string, did: string, at: number, json: Json<typeof edits>) {
  const versions = toEdits(json, { author: bareNid(did), at })
  return { id, author: bareNid(did), at, body: versions.at(-1)?.body ?? '', edits: versions }
}

function toReactions(pairs: Json<typeof reactionPairs>): readonly Reaction[] {
  if (!pairs?.length) return none
  const authors = new Map<string, string[]>()
  for (const [nid, emoji] of pairs) append(authors, emoji, bareNid(nid))
  return [...authors].map(([emoji, nids]) => ({ emoji, authors: nids }))
}

function toLines(json: Json<typeof codeRange>): LineRange | undefined {
  if (json?.line !== undefined) return { first: Math.max(1, json.line), last: Math.max(1, json.line) }
  if (!json?.range) return undefined
  const { start, end } = json.range
  // The JetBrains plugin writes an empty range, counted from 0. Radicle Desktop counts from 1 and leaves out the end.
  if (start === end) return { first: start + 1, last: start + 1 }
  const first = Math.max(1, start)
  return { first, last: Math.max(first, end - 1) }
}

type Span = Pick<Json<typeof revision>, 'base' | 'oid'>

export function toLocation(json: Json<typeof locationSchema>, span?: Span): Location {
  // The JetBrains plugin marks the left side by naming the base. Radicle Desktop names the head for both sides.
  if (json.commit === span?.base && span.base !== span.oid) {
    return { commit: span.oid, path: json.path, side: 'old', lines: toLines(json.old ?? json.new) }
  }
  const side = json.old && !json.new ? 'old' : 'new'
  return { commit: json.commit, path: json.path, side, lines: toLines(json[side]) }
}

function toComments(json: Json<typeof thread>, span?: Span): Comment[] {
  return [...new Set(json.timeline)].flatMap((id) => {
    const found = oidPattern.test(id) ? json.comments[id] : undefined
    if (!found) return []
    return {
      ...toPost(id, found.author, found.edits[0]?.timestamp ?? 0, found.edits),
      reactions: toReactions(found.reactions),
      replyTo: found.replyTo ?? undefined,
      location: found.location ? toLocation(found.location, span) : undefined,
      storedLocation: found.location ?? undefined,
      resolved: found.resolved ?? false,
    }
  })
}

function toReview(json: Json<typeof review>, span: Span): Review {
  return {
    ...toPost(json.id, json.author.id, json.timestamp, json.summary),
    reactions: toReactions(json.reactions),
    verdict: json.verdict ?? undefined,
    labels: json.labels ?? none,
    comments: toComments(json.comments, span),
  }
}

function toRevision(id: string, json: Json<typeof revision>): Revision {
  const post = toPost(id, json.author.id, json.timestamp, json.description)
  return {
    ...post,
    edits: withoutStandIn(post.edits),
    reactions: (json.reactions ?? [])
      .filter((reaction) => !reaction.location)
      .map(({ emoji, authors }) => ({ emoji, authors: authors.map(bareNid) })),
    base: json.base,
    head: json.oid,
    comments: toComments(json.discussion, json),
    reviews: Object.values(json.reviews)
      .filter((found) => found !== null)
      .map((found) => toReview(found, json)),
  }
}

function toPatch(id: string, json: Json<typeof patchJson>): Patch {
  const [first, ...later] = [...new Set(json.timeline)].flatMap((entry) => {
    const found = oidPattern.test(entry) ? json.revisions[entry] : undefined
    return found ? toRevision(entry, found) : []
  })
  if (first?.id !== id) throw new Failure('unreadable', 'rad answered with another patch than the one asked for.')
  return {
    kind: 'patch',
    id,
    title: json.title,
    author: bareNid(json.author.id),
    status: json.state.status,
    targetBranch: json.target === 'delegates' ? undefined : json.target.branch.replace(/^refs\/heads\//, ''),
    labels: json.labels,
    assignees: json.assignees.map(bareNid),
    revisions: [first, ...later],
    merges: Object.entries(json.merges).map(([nid, merge]) => ({
      author: bareNid(nid),
      at: merge.timestamp,
      revision: merge.revision,
      commit: merge.commit,
    })),
    mergedRevision: json.state.revision,
    timeline: json.timeline,
    updatedAt: 0,
  }
}

function toIssue(id: string, json: Json<typeof issueJson>): Issue {
  const [description, ...comments] = toComments(json.thread)
  if (description?.id !== id) throw new Failure('unreadable', 'rad answered with another issue than the one asked for.')
  const { status, reason } = json.state
  return {
    kind: 'issue',
    id,
    title: json.title,
    author: description.author,
    status: status === 'closed' && reason === 'solved' ? 'solved' : status,
    labels: json.labels,
    assignees: json.assignees.map(bareNid),
    description,
    comments,
    timeline: json.thread.timeline,
    updatedAt: 0,
  }
}

/** Reads one line of `rad cob show`. */
export function parseCob<K extends CobKind>(kind: K, id: string, line: string): CobOf<K> {
  const cob: Cob =
    kind === 'patch' ? toPatch(id, parseOutput(line, patchJson)) : toIssue(id, parseOutput(line, issueJson))
  cob.updatedAt = lastActivity(cob, Date.now())
  return cob as CobOf<K>
}
