import * as v from 'valibot'
import type { Git } from '../../git/git'
import { withObjects, type ReadObject } from '../../git/objects'
import { postsOf, type Cob } from '../../model/cobs/cob'
import type { Comment } from '../../model/cobs/discussion'
import type { Revision } from '../../model/cobs/patch'
import { limits } from '../../model/limits'
import { locationSchema, toLocation } from '../cob-json'
import { unverifiedActions } from './entry'

// rad prints nothing of a deleted comment: not what it answered, where it was, or whether it was resolved. Its entry is
// still in storage, and one that is in the timeline has been verified by Radicle.

const parent = v.nullish(v.string())
const commentSchema = v.object({
  type: v.picklist(['comment', 'revision.comment', 'review.comment']),
  ...{ replyTo: parent, reply_to: parent, location: v.fallback(v.nullish(locationSchema), undefined) },
})
const markSchema = v.object({
  type: v.picklist(['review.comment.resolve', 'review.comment.unresolve', 'review.comment.redact']),
  comment: v.string(),
})

interface Past {
  /** By the id of a deleted comment. */
  comments: Map<string, v.InferOutput<typeof commentSchema>>
  /** By a comment's id, its last resolving or unresolving and where that is in the timeline. */
  marks: Map<string, { resolved: boolean; at: number }>
}

async function readPast(read: ReadObject, cob: Cob, posts: ReadonlySet<string>): Promise<Past> {
  const ids = [...new Set(cob.timeline)].filter((id) => !posts.has(id)).slice(0, limits.jobEntries)
  const entries = await Promise.all(ids.map(async (id) => ({ id, actions: await unverifiedActions(read, id) })))
  const past: Past = { comments: new Map(), marks: new Map() }
  const deleted = new Set<string>()
  for (const [at, { id, actions }] of entries.entries()) {
    for (const action of actions) {
      const comment = v.safeParse(commentSchema, action)
      if (comment.success) past.comments.set(id, comment.output)
      // Radicle passes over what is done to a comment once it is deleted, whoever does it.
      if (!v.is(markSchema, action) || deleted.has(action.comment)) continue
      if (action.type === 'review.comment.redact') deleted.add(action.comment)
      else past.marks.set(action.comment, { resolved: action.type === 'review.comment.resolve', at })
    }
  }
  return past
}

function rejoin(comments: readonly Comment[], { comments: gone, marks }: Past, revision?: Revision): void {
  const present = new Set(comments.map(({ id }) => id))
  /** By a deleted comment, the one that its replies now answer. */
  const heirs = new Map<string, string>()
  for (const comment of comments) {
    const chain = new Set<string>()
    let above: string | null | undefined = comment.replyTo
    while (above && !present.has(above) && !heirs.has(above) && gone.has(above) && !chain.has(above)) {
      chain.add(above)
      above = gone.get(above)?.replyTo ?? gone.get(above)?.reply_to
    }
    const heir = above && (present.has(above) ? above : heirs.get(above))
    for (const id of chain) heirs.set(id, heir ?? comment.id)
    if (heir) comment.replyTo = heir
    if (heir ?? chain.size === 0) continue
    const stored = gone.get([...chain].at(-1) ?? '')?.location
    if (stored && revision)
      Object.assign(comment, {
        location: toLocation(stored, { base: revision.base, oid: revision.head }),
        storedLocation: stored,
      })
    const [last] = [comment.id, ...chain].flatMap((id) => marks.get(id) ?? []).sort((a, b) => b.at - a.at)
    comment.resolved = last?.resolved ?? comment.resolved
  }
}

/**
 * Keeps a thread whole when a comment in it was deleted. If that was its first, the earliest reply takes its place, its
 * lines and its state. Undefined at once when no reply has lost its parent. It changes `cob`, which must be newly parsed.
 */
export function rejoinThreads(storage: Git, cob: Cob): Promise<void> | undefined {
  const found = [...postsOf(cob)]
  const posts = new Set(found.map(({ post }) => post.id))
  if (found.every(({ post }) => !('replyTo' in post) || post.replyTo === undefined || posts.has(post.replyTo)))
    return undefined
  return withObjects(storage, limits.entryBytes, async (read) => {
    const past = await readPast(read, cob, posts)
    if (cob.kind === 'issue') rejoin(cob.comments, past)
    for (const revision of cob.kind === 'patch' ? cob.revisions : [])
      for (const { comments } of [revision, ...revision.reviews]) rejoin(comments, past, revision)
  })
}
