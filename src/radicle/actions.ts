import { threadRoot, type Cob, type CobRef, type Found, type IssueStatus } from '../model/cobs/cob'
import type { Embed, Location } from '../model/cobs/discussion'
import type { Lifecycle, Review, Revision, Verdict } from '../model/cobs/patch'
import { Failure } from '../model/failure'
import { didOf } from '../model/ids'

/** One line of the file that `rad cob update` reads. */
export type Action = { type: string } & Record<string, unknown>

export interface Text {
  body: string
  embeds: readonly Embed[]
}

function embedsOf({ embeds }: Text) {
  return embeds.map(({ name, blob }) => ({ name, content: `git:${blob}` }))
}

/** As Radicle Desktop writes it: lines count from 1, and the end is left out. */
function locationOf({ commit, path, side, lines }: Location) {
  return {
    commit,
    path,
    ...(lines && { [side]: { type: 'lines', range: { start: lines.first, end: lines.last + 1 } } }),
  }
}

/** The start of an action on a post: its type, and the fields that name the post. */
function on(found: Found, verb: string): Action {
  const { id } = found.post
  switch (found.type) {
    case 'revision':
      return { type: `revision.${verb}`, revision: id }
    case 'review':
      return { type: `review.${verb}`, review: id }
    case 'revision-comment':
      return { type: `revision.comment.${verb}`, revision: found.revision.id, comment: id }
    case 'review-comment':
      return { type: `review.comment.${verb}`, review: found.review.id, comment: id }
    case 'issue-comment':
      return { type: `comment.${verb}`, id }
  }
}

export function comment(cob: Cob, revision: string, text: Text, location?: Location): Action {
  const content = { body: text.body, embeds: embedsOf(text) }
  if (cob.kind === 'issue') return { type: 'comment', replyTo: cob.id, ...content }
  return { type: 'revision.comment', revision, location: location && locationOf(location), ...content }
}

export function reviewComment(review: string, text: Text, location?: Location): Action {
  return {
    type: 'review.comment',
    review,
    body: text.body,
    embeds: embedsOf(text),
    location: location && locationOf(location),
  }
}

/**
 * Radicle Desktop and the web explorer list only the direct replies to a thread's root, and the JetBrains plugin's diff
 * only those that have a location. The field that names the parent is spelled two ways, and rad drops the wrong one.
 */
export function reply(cob: Cob, answered: Found, text: Text): Action {
  const parent = threadRoot(cob, answered)
  const content = { body: text.body, embeds: embedsOf(text) }
  switch (parent.type) {
    case 'issue-comment':
      return { type: 'comment', replyTo: parent.post.id, ...content }
    case 'revision-comment':
      return {
        type: 'revision.comment',
        revision: parent.revision.id,
        replyTo: parent.post.id,
        location: parent.post.storedLocation,
        ...content,
      }
    case 'review-comment':
      return {
        ...reviewComment(parent.review.id, text),
        reply_to: parent.post.id,
        location: parent.post.storedLocation,
      }
    default:
      throw new Failure('invalid', 'Only a comment can be replied to.')
  }
}

export function edit(found: Found, text: Text): Action {
  if (found.type === 'review') return editReview(found.post, text.body, found.post.verdict)
  const field = found.type === 'revision' ? 'description' : 'body'
  return { ...on(found, 'edit'), [field]: text.body, embeds: embedsOf(text) }
}

export function review(revision: Revision, summary: string, verdict: Verdict | undefined): Action {
  return { type: 'review', revision: revision.id, summary, verdict }
}

export function editReview({ id, labels }: Review, summary: string, verdict: Verdict | undefined): Action {
  return { type: 'review.edit', review: id, summary, verdict, labels }
}

export function redact(found: Found): Action {
  return on(found, 'redact')
}

export function react(found: Found, reaction: string, active: boolean): Action {
  return { ...on(found, 'react'), reaction: reaction.replace(/\ufe0f/g, ''), active }
}

export function resolve(found: Found, resolved: boolean): Action {
  return on(found, resolved ? 'resolve' : 'unresolve')
}

export function retitle(cob: Cob, title: string): Action {
  if (cob.kind === 'issue') return { type: 'edit', title }
  return { type: 'edit', title, target: cob.targetBranch ? { branch: `refs/heads/${cob.targetBranch}` } : 'delegates' }
}

export function lifecycle(status: Lifecycle | IssueStatus): Action {
  const closed = status === 'solved' || status === 'closed'
  return {
    type: 'lifecycle',
    state: closed ? { status: 'closed', reason: status === 'solved' ? 'solved' : 'other' } : { status },
  }
}

export function label(labels: readonly string[]): Action {
  return { type: 'label', labels }
}

export function assign(nids: readonly string[]): Action {
  return { type: 'assign', assignees: nids.map(didOf) }
}

export function merge(revision: string, commit: string): Action {
  return { type: 'merge', revision, commit }
}

export function revision(span: { base: string; head: string }, description: string): Action {
  return { type: 'revision', description, base: span.base, oid: span.head }
}

/** For an object that may not be readable yet. A description has the object's own id. */
export function reactToDescription({ kind, id }: CobRef, reaction: string, active: boolean): Action {
  const post = kind === 'patch' ? { type: 'revision.react', revision: id } : { type: 'comment.react', id }
  return { ...post, reaction, active }
}
