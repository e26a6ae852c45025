import { shallowReactive } from '@vue/reactivity'
import { restated } from '../compare/commit-comments'
import { postsOf, type Cob, type CobRef } from '../model/cobs/cob'
import { describeLocation } from '../model/cobs/discussion'
import { findRevision } from '../model/cobs/patch'
import type { Draft, Place } from '../model/drafts/draft'
import { heldForReview, placeKey } from '../model/drafts/place'
import { Failure } from '../model/failure'
import type { Operation, Step } from '../model/operations/operation'
import { sameText } from '../model/text'
import { refuse, titleProblem } from '../model/validation'
import type { Repository } from '../state/repository'
import { hashOf } from '../system/files'
import { perform, type Planned } from './operations/perform'
import { commentUpdate, reviewUpdate, textOf, textUpdate } from './operations/text-updates'
import type { WriteQueue } from './write-queue'
import type { Writer } from './writer'

/** The id of the operation that sends these words, in any window. Releases up to 1.1 put the same into their entries. */
export function tokenOf({ id, content }: Draft): string {
  return hashOf(id, content.text, content.title, content.verdict)
}

export function draftKey({ owner, place }: Draft): string {
  return `${owner.kind} ${owner.id} ${placeKey(place)}`
}

/** Makes the post that an operation's first step made read exactly as the draft. */
export function correctText(draft: Draft): Step {
  const { owner, place, content } = draft
  const cob = { kind: owner.kind, id: place.type === 'new' ? { step: 0 } : owner.id }
  const token = `${tokenOf(draft)}-text`
  return { type: 'text', cob, post: { step: 0 }, content: { ...content, original: undefined }, token }
}

/** Carries on with a try that has made its post. If the draft was changed since, the post is edited to match. */
export function resumeWith(draft: Draft, earlier: Operation): Planned {
  if (earlier.id === tokenOf(draft)) return earlier
  const kept = earlier.steps.slice(0, -1).filter(({ type, made }) => type !== 'text' || made !== undefined)
  return { ...earlier, id: tokenOf(draft), draft, steps: [...kept, correctText(draft)] }
}

/** Turns drafts into operations. A draft goes only after its entry has been read back. */
export class Publisher {
  /** The comments on their way, by their draft's id, each with the posts that were there before it. */
  private readonly posting = shallowReactive(new Map<string, { nid: string; before: ReadonlySet<string> }>())

  constructor(readonly queue: WriteQueue) {}

  /** Gives the id of what was made; undefined when an earlier click has sent it already. `more` adds steps. */
  async send(
    repository: Repository,
    owner: CobRef,
    place: Place,
    more?: (cob: Cob) => Step[],
  ): Promise<string | undefined> {
    const draft = this.queue.context.drafts.get(owner, place)
    if (!draft) return undefined
    const posted: string[] = []
    try {
      const done = await perform(this.queue, repository, draftKey(draft), async (writer, earlier) => {
        // An edit or a review is planned anew, since its steps ask storage what is there already.
        if (earlier && place.type !== 'edit' && place.type !== 'review') return resumeWith(draft, earlier)
        if (!(await this.isUnsent(draft))) return undefined
        const planned = { id: tokenOf(draft), owner, draft, ...(await this.plan(writer, draft)) }
        planned.steps.push(...(more?.(repository.require(owner)) ?? []))
        for (const step of planned.steps.filter((one) => one.type === 'comment')) {
          const before = new Set([...postsOf(repository.require(owner))].map(({ post }) => post.id))
          this.posting.set(step.draft.id, { nid: repository.profile.nid, before })
          posted.push(step.draft.id)
        }
        return planned
      })
      return done?.steps[0]?.made
    } finally {
      for (const id of posted) this.posting.delete(id)
    }
  }

  /** False when another click or window has sent the draft. Ask it with the write lock held. */
  async isUnsent({ id, owner, place }: Draft): Promise<boolean> {
    const { drafts } = this.queue.context
    await drafts.reload()
    return drafts.get(owner, place)?.id === id
  }

  /** Whether the draft's comment shows in `cob` already. The draft stays a moment longer, until it is read back. */
  hasLanded({ id, content }: Draft, cob: Cob): boolean {
    const posting = this.posting.get(id)
    if (!posting) return false
    return [...postsOf(cob)].some(
      ({ post }) => post.author === posting.nid && !posting.before.has(post.id) && sameText(post.body, content.text),
    )
  }

  private async plan(writer: Writer, draft: Draft): Promise<Pick<Planned, 'kind' | 'title' | 'steps'>> {
    const { attachments } = this.queue.context
    const { owner, place, content } = draft
    if (place.type === 'new' && owner.kind === 'issue') return this.planIssue(draft)
    if (place.type === 'new' || place.type === 'revision')
      throw new Failure(
        'invalid',
        'This draft is for a patch or a revision. Send it with “New Patch” or “Update Patch”.',
      )
    const cob = await writer.current(owner)
    const { actor } = writer.repository
    const { title } = cob
    const token = tokenOf(draft)
    if (place.type === 'edit') {
      textUpdate(attachments, cob, place.post, content, actor)
      return { kind: 'edit', title, steps: [{ type: 'text', cob: owner, post: place.post, content, token }] }
    }
    if (place.type === 'review') {
      reviewUpdate(attachments, cob, place.revision, content, actor.nid)
      // A review can be sent again with the words of an earlier try, after another verdict in between.
      const own = hashOf(token, cob.timeline.length)
      const verdict: Step = { type: 'review', patch: cob.id, revision: place.revision, content, token: own }
      return {
        kind: 'review',
        title,
        steps: [verdict, ...(await this.pendingComments(writer.repository, cob, place.revision))],
      }
    }
    commentUpdate(attachments, cob, draft)
    return { kind: 'comment', title, steps: [{ type: 'comment', draft, token }] }
  }

  /** Those on other revisions go into this review too, since posting them must not touch a verdict given there. */
  private async pendingComments(repository: Repository, cob: Cob, revision: string): Promise<Step[]> {
    const { drafts, attachments } = this.queue.context
    if (cob.kind !== 'patch') return []
    const steps: Step[] = []
    for (const held of heldForReview(cob, drafts.of(repository.refOf(cob)))) {
      const { place } = held
      try {
        commentUpdate(attachments, cob, held)
      } catch (cause) {
        if (!(cause instanceof Failure)) throw cause
        const which = `Nothing was sent, because of your comment on ${describeLocation(place.location)}.`
        throw new Failure('invalid', `${which} ${cause.message}`, { cause })
      }
      // Other clients read a location against the review's own revision.
      const [written, judged] = [findRevision(cob, place.revision), findRevision(cob, revision)]
      const moved =
        written && judged && (await restated(repository.diffs, written, place.location, judged).catch(() => undefined))
      const draft = { ...held, place: { ...place, location: moved ?? place.location } }
      steps.push({ type: 'comment', draft, review: { step: 0 }, token: tokenOf(draft) })
    }
    return steps
  }

  private planIssue(draft: Draft): Pick<Planned, 'kind' | 'title' | 'steps'> {
    const { title = '', text } = draft.content
    refuse(titleProblem(title) ?? (text.trim() === '' ? 'An issue needs a description.' : undefined))
    textOf(this.queue.context.attachments, draft.content)
    return {
      kind: 'issue',
      title,
      steps: [{ type: 'open-issue', title, text, made: draft.opened }, correctText(draft)],
    }
  }
}
