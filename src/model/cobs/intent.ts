import * as v from 'valibot'
import { oidSchema } from '../drafts/draft'
import { nidPattern } from '../ids'

const nid = v.pipe(v.string(), v.regex(nidPattern))

/** A change to a patch or an issue that carries no text, and so needs no draft. */
export const intentSchema = v.variant('type', [
  v.object({ type: v.literal('react'), post: oidSchema, emoji: v.string(), active: v.boolean() }),
  v.object({ type: v.literal('delete'), post: oidSchema }),
  v.object({ type: v.literal('resolve'), post: oidSchema, resolved: v.boolean() }),
  v.object({ type: v.literal('status'), status: v.picklist(['draft', 'open', 'archived', 'solved', 'closed']) }),
  /** Additions and removals, so that a change someone made meanwhile is not undone. */
  v.object({ type: v.literal('labels'), add: v.array(v.string()), remove: v.array(v.string()) }),
  v.object({ type: v.literal('assignees'), add: v.array(nid), remove: v.array(v.string()) }),
])

export type Intent = v.InferOutput<typeof intentSchema>
