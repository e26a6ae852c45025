import type { Cob } from '../../model/cobs/cob'
import type { Embed } from '../../model/cobs/discussion'
import { findRevision, reviewBy } from '../../model/cobs/patch'
import { mayEditDescription, mayEditTitle, owns, type Actor } from '../../model/cobs/permissions'
import type { Content, Draft } from '../../model/drafts/draft'
import { editConflict } from '../../model/drafts/place'
import { Failure } from '../../model/failure'
import { sameText } from '../../model/text'
import { commentProblem, refuse, textProblem, titleProblem } from '../../model/validation'
import * as actions from '../../radicle/actions'
import type { Attachments } from '../../saved/attachments'
import { allow, requirePost } from '../rights'

// Each turns words into actions, or refuses them. So an operation is checked whole by making all of its updates once.

export function textOf(attachments: Attachments, content: Content, earlier: readonly Embed[] = []) {
  refuse(textProblem(content.text))
  const linked = (embeds: readonly Embed[]) =>
    [...new Map(embeds.map((embed) => [embed.blob, embed])).values()].filter(({ blob }) => content.text.includes(blob))
  const files = attachments.filesFor(linked(content.attachments ?? []))
  return { text: { body: content.text, embeds: linked([...earlier, ...files]) }, files }
}

/** `review` is set for a comment that belongs to one. */
export function commentUpdate(attachments: Attachments, cob: Cob, { place, content }: Draft, review?: string) {
  refuse(commentProblem(content.text))
  const { text, files } = textOf(attachments, content)
  if (place.type === 'reply') return { actions: [actions.reply(cob, requirePost(cob, place.post), text)], files }
  if (place.type !== 'comment' && place.type !== 'inline')
    throw new Failure('invalid', 'This draft is not a comment, so it cannot be sent as one.')
  requirePost(cob, review ?? place.revision)
  const location = place.type === 'inline' ? place.location : undefined
  const action =
    review === undefined
      ? actions.comment(cob, place.revision, text, location)
      : actions.reviewComment(review, text, location)
  return { actions: [action], files }
}

export function ownReview(cob: Cob, revisionId: string, nid: string) {
  const revision = cob.kind === 'patch' ? findRevision(cob, revisionId) : undefined
  if (!revision) throw new Failure('not-found', 'The revision has been withdrawn.')
  return { revision, review: reviewBy(revision, nid) }
}

export function reviewUpdate(attachments: Attachments, cob: Cob, revisionId: string, content: Content, nid: string) {
  const { text, verdict } = content
  if (!verdict && text.trim() === '') refuse('A review needs a verdict or a summary.')
  const { files } = textOf(attachments, content)
  const { revision, review } = ownReview(cob, revisionId, nid)
  if (!review) return { actions: [actions.review(revision, text, verdict)], files }
  const same = sameText(review.body, text) && review.verdict === verdict
  return { actions: same ? [] : [actions.editReview(review, text, verdict)], files }
}

/** Makes a post, and for a description the title too, read exactly as `content`. */
export function textUpdate(attachments: Attachments, cob: Cob, post: string, content: Content, actor: Actor) {
  const found = requirePost(cob, post)
  if (editConflict(content, { text: found.post.body, title: cob.title }))
    refuse('This was changed while you were editing. Compare both versions on its page, then send again.')
  const { original } = content
  const title = content.title?.trim()
  const changes: actions.Action[] = []
  const earlier = found.post.edits.flatMap((edit) => edit.embeds)
  const { text, files } = textOf(attachments, content, earlier)
  if (title !== undefined && !sameText(title, cob.title) && content.title !== original?.title) {
    refuse(titleProblem(title))
    allow(mayEditTitle(actor, cob), 'the author or a delegate')
    changes.push(actions.retitle(cob, title))
  }
  if ((!sameText(content.text, found.post.body) || files.length > 0) && content.text !== original?.text) {
    const isDescription = found.type === 'revision' || post === cob.id
    allow(isDescription ? mayEditDescription(actor, found.post) : owns(actor, found.post), 'its author')
    if (found.type !== 'revision' && !(found.type === 'review' && found.post.verdict))
      refuse(commentProblem(content.text))
    changes.push(actions.edit(found, text))
  }
  return { actions: changes, files }
}
