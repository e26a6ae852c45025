import { describeLocation } from '../cobs/discussion'
import { findRevision, type Patch } from '../cobs/patch'
import type { Content, InlineDraft, Place } from './draft'

export function placeKey(place: Place): string {
  switch (place.type) {
    case 'comment':
    case 'review':
      return `${place.type} ${place.revision}`
    case 'reply':
      return `reply ${place.post}${place.box ?? ''}`
    case 'edit':
      return `edit ${place.post}`
    case 'inline':
      return `inline ${place.box}`
    case 'revision':
      return `revision ${place.branch}`
    case 'new':
      return 'new'
  }
}

export function sameContent(a: Content, b: Content): boolean {
  const parts = (content: Content) => [
    content.text,
    content.title,
    content.verdict,
    content.targetBranch,
    content.asDraft,
    content.attachments?.length ?? 0,
  ]
  const other = parts(b)
  return parts(a).every((part, index) => part === other[index])
}

/** Whether there is nothing in it to keep: no words, or an edit that changes none. */
export function isBlank({ text, title, verdict, targetBranch, original }: Content): boolean {
  if (verdict !== undefined || targetBranch !== undefined) return false
  return text === (original?.text ?? '') && (title ?? '') === (original?.title ?? '')
}

/** Whether sending an edit would overwrite something that someone changed after the edit began. */
export function editConflict(content: Content, current: { text: string; title?: string | undefined }): boolean {
  const { original } = content
  const clashes = (field: 'text' | 'title') =>
    original?.[field] !== undefined &&
    new Set([original, content, current].map((version) => version[field]?.normalize())).size === 3
  return clashes('text') || clashes('title')
}

/** The comments that go out with the next review, whichever revision that is of. One on a withdrawn revision stays. */
export function heldForReview<T extends { place: Place }>(patch: Patch, drafts: readonly T[]) {
  return drafts.filter(
    (draft): draft is T & Pick<InlineDraft, 'place'> =>
      draft.place.type === 'inline' && draft.place.pending && findRevision(patch, draft.place.revision) !== undefined,
  )
}

export function describePlace(place: Place): string {
  if (place.type === 'inline')
    return `${place.pending ? 'Pending review comment' : 'Comment'} on ${describeLocation(place.location)}`
  return {
    comment: 'Comment',
    reply: 'Reply',
    edit: 'Edit',
    review: 'Review',
    revision: 'New revision',
    new: 'Not published yet',
  }[place.type]
}
