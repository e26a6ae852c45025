import * as v from 'valibot'
import type { CobRef } from '../cobs/cob'
import { oidPattern, ridPattern } from '../ids'

export const oidSchema = v.pipe(v.string(), v.regex(oidPattern))
export const ridSchema = v.pipe(v.string(), v.regex(ridPattern))
const line = v.pipe(v.number(), v.integer(), v.minValue(1))
const location = v.object({
  commit: oidSchema,
  path: v.string(),
  side: v.picklist(['old', 'new']),
  lines: v.optional(v.object({ first: line, last: line })),
})

/** Where in a patch or an issue a text is being written. */
export const placeSchema = v.variant('type', [
  /** An issue has no revisions, and gives its own id. */
  v.object({ type: v.literal('comment'), revision: oidSchema }),
  /** `box` is set only on a second reply to the same comment, begun in the editor while the first was unsent. */
  v.object({ type: v.literal('reply'), post: oidSchema, box: v.optional(v.string()) }),
  v.object({ type: v.literal('edit'), post: oidSchema }),
  v.object({ type: v.literal('review'), revision: oidSchema }),
  /** A comment on code. `pending` holds it for the review; `box` tells apart several on the same lines. */
  v.object({ type: v.literal('inline'), revision: oidSchema, location, pending: v.boolean(), box: v.string() }),
  v.object({ type: v.literal('revision'), branch: v.string() }),
  /** A patch or an issue that does not exist yet. */
  v.object({ type: v.literal('new') }),
])

export const contentSchema = v.object({
  text: v.string(),
  title: v.optional(v.string()),
  verdict: v.optional(v.picklist(['accept', 'reject'])),
  attachments: v.optional(v.array(v.object({ name: v.string(), blob: oidSchema }))),
  /** What was there when the edit began, to notice a change made meanwhile. */
  original: v.optional(v.object({ text: v.string(), title: v.optional(v.string()) })),
  /** For a new patch or revision. */
  targetBranch: v.optional(v.string()),
  asDraft: v.optional(v.boolean()),
})

/** The stored format, described in docs/storage.md. A change needs a new version and a migration. */
export const draftSchema = v.object({
  version: v.literal(1),
  /** Made with the draft. With the content, it names the write, so that a retry can find an earlier try. */
  id: v.string(),
  /** For a new patch, `id` is its branch; for a new issue it is empty. */
  owner: v.object({ rid: ridSchema, kind: v.picklist(['patch', 'issue']), id: v.string() }),
  place: placeSchema,
  content: contentSchema,
  /** Written by releases up to 1.1: the issue that an interrupted send opened, or the commit that it pushed. */
  opened: v.optional(oidSchema),
  savedAt: v.number(),
})

export type Place = v.InferOutput<typeof placeSchema>
export type Content = v.InferOutput<typeof contentSchema>
export type Draft = v.InferOutput<typeof draftSchema>
export type InlineDraft = Draft & { place: Extract<Place, { type: 'inline' }> }

export function isInline(draft: Draft): draft is InlineDraft {
  return draft.place.type === 'inline'
}

export function sameOwner(a: CobRef, b: CobRef): boolean {
  return a.id === b.id && a.kind === b.kind && a.rid === b.rid
}
