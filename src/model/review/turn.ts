import { isCiReport } from '../ci/reports'
import { postsOf } from '../cobs/cob'
import { commentsOf, type Post } from '../cobs/discussion'
import { latestRevision, patchThreads, type Patch, type PatchThread, type Revision } from '../cobs/patch'
import { isReady, type Circumstances } from './readiness'
import { counts, standingsOn } from './verdicts'

/** Why it is someone's turn, in the words that the row gives. */
export type Reason =
  | 'ready to merge'
  | 'needs review'
  | 'new revision'
  | 'mentioned you'
  | 'answered you'
  | 'rejected'
  | 'CI failed'
  | 'conflict'
  | 'awaits your answer'

/** Whether a post comes after all of `posts`, in Radicle's order, since clocks differ. */
function afterAll(patch: Patch, posts: readonly Post[]): (post: Post) => boolean {
  const order = new Map(patch.timeline.map((id, index) => [id, index]))
  const last = posts.reduce((most, { id }) => Math.max(most, order.get(id) ?? -1), -1)
  return ({ id }) => (order.get(id) ?? -1) > last
}

/** The posts that came after a person's last review or comment; none if they have written neither. */
export function newSince(patch: Patch, me: string): Set<string> {
  const all = [...postsOf(patch)]
  const mine = all.filter(({ type, post }) => post.author === me && type !== 'revision').map(({ post }) => post)
  if (mine.length === 0) return new Set()
  const isLater = afterAll(patch, mine)
  return new Set(all.filter(({ post }) => post.author !== me && isLater(post)).map(({ post }) => post.id))
}

/** A CI system's comment is a result, and asks for no answer. */
function discussionOf(patch: Patch): PatchThread[] {
  return patchThreads(patch).filter(({ root, replies }) => replies.length > 0 || !isCiReport(root))
}

/** Whether someone has named this person since they last wrote. Resolving a thread settles the mentions in it. */
function isMentioned(patch: Patch, me: string, { mentions }: Circumstances): boolean {
  const posts = [...postsOf(patch)].map(({ post }) => post)
  const naming = posts.filter((post) => post.author !== me && mentions(post, me))
  if (naming.length === 0) return false
  const mine = posts.filter(({ author }) => author === me)
  const isLater = afterAll(patch, mine)
  // Of an edit only the time is known. One's own is an answer, and another's can add a name.
  const timeOf = (edits: readonly { at: number }[]) => edits.reduce((latest, { at }) => Math.max(latest, at), 0)
  const editedAt = timeOf(mine.flatMap(({ edits }) => edits.slice(1)))
  const wroteAt = Math.max(editedAt, timeOf(mine))
  const isNew = (post: Post) => {
    const since = post.edits.findIndex(({ body }) => mentions({ author: post.author, body }, me))
    const at = post.edits[since]?.at ?? post.at
    return isLater(post) ? at > editedAt : since > 0 && at > wroteAt
  }
  const settled = new Set<Post>(
    patchThreads(patch).flatMap((thread) => (thread.root.resolved ? commentsOf(thread) : [])),
  )
  return naming.some((post) => !settled.has(post) && isNew(post))
}

function reviewersTurn(patch: Patch, me: string, { delegates, onlyRebased }: Circumstances): Reason | undefined {
  const mine = [...postsOf(patch)].filter(({ post }) => post.author === me)
  const reviews = mine.filter(({ type }) => type === 'review')
  if (!delegates.includes(me) && !patch.assignees.includes(me) && reviews.length === 0) return undefined
  const revisions = mine.map((found) => ('revision' in found ? found.revision : found.post))
  const seen = patch.revisions.findLast((revision) => revisions.includes(revision))
  if (!seen) return 'needs review'
  const latest = latestRevision(patch)
  if (patch.revisions.indexOf(latest) > patch.revisions.indexOf(seen) && !onlyRebased(seen, latest))
    return 'new revision'

  const isLater = afterAll(
    patch,
    mine.map(({ post }) => post),
  )
  // Changing a review is an answer too, and only its time is known.
  const changedAt = Math.max(0, ...reviews.flatMap(({ post }) => post.edits.slice(1).map(({ at }) => at)))
  const answered = discussionOf(patch).some((thread) => {
    const comments = commentsOf(thread)
    const isMine = comments.some(({ author }) => author === me)
    const isToAll = comments.length === 1 && thread.root.author === patch.author
    return (isMine || isToAll) && comments.some((comment) => isLater(comment) && comment.at > changedAt)
  })
  return answered ? 'answered you' : undefined
}

function authorsTurn(patch: Patch, known: Circumstances): Reason | undefined {
  const me = patch.author
  const latest = latestRevision(patch)
  const own = patch.revisions.filter(({ author }) => author === me)
  const isChange = (revision: Revision, index: number) =>
    !own[index - 1] || !known.onlyRebased(own[index - 1] ?? revision, revision)
  const threads = discussionOf(patch)
  const said = threads.flatMap(commentsOf).filter(({ author }) => author === me)
  const rejections = standingsOn(patch, latest, known.delegates, known.onlyRebased).filter(
    (one) => counts(one) && one.verdict === 'reject',
  )
  if (rejections.map(({ review }) => review).some(afterAll(patch, said))) return 'rejected'
  const ci = known.ci(latest.head)
  if (ci.state === 'failed' && !ci.untrusted) return 'CI failed'
  if (known.conflicts()) return 'conflict'

  const questions = own
    .flatMap(({ reviews }) => reviews)
    .filter(({ author, verdict, body }) => author !== me && (verdict === undefined || body.includes('?')))
  const open = threads.filter((thread) => !thread.root.resolved && commentsOf(thread).at(-1)?.author !== me)
  if (questions.length + open.length === 0) return undefined
  // A revision that changes something answers all before it. A comment answers whatever is not about certain lines.
  const change = own.findLast(isChange) ?? latest
  const [sinceChange, sinceAnswer] = [afterAll(patch, [change]), afterAll(patch, [change, ...said])]
  const waits =
    questions.some(sinceAnswer) ||
    open.some((thread) =>
      commentsOf(thread)
        .slice(-1)
        .some(thread.root.location ? sinceChange : sinceAnswer),
    )
  return waits ? 'awaits your answer' : undefined
}

/** Why it is this person's turn; undefined when it is not. The rules are in docs/turns.md. */
export function turnOf(patch: Patch, me: { nid: string; mayMerge: boolean }, known: Circumstances): Reason | undefined {
  if (patch.status !== 'open') return undefined
  if (patch.merges.some(({ author }) => author === me.nid)) return undefined
  if (me.mayMerge && (patch.merges.length > 0 || isReady(patch, known))) return 'ready to merge'
  const reason = patch.author === me.nid ? authorsTurn(patch, known) : reviewersTurn(patch, me.nid, known)
  const yields = [undefined, 'needs review', 'answered you', 'awaits your answer'].includes(reason)
  return yields && isMentioned(patch, me.nid, known) ? 'mentioned you' : reason
}
