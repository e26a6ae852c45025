import { shallowReactive } from '@vue/reactivity'
import { findPost, postsOf, type Cob, type CobRef } from '../model/cobs/cob'
import type { Embed } from '../model/cobs/discussion'
import { findRevision, reviewBy } from '../model/cobs/patch'
import { mayEditDescription, mayEditTitle, owns } from '../model/cobs/permissions'
import { isInline, type Content, type Draft, type Place } from '../model/drafts/draft'
import { editConflict } from '../model/drafts/place'
import { Failure } from '../model/failure'
import { sameText } from '../model/text'
import { commentProblem, refuse, textProblem, titleProblem } from '../model/validation'
import * as actions from '../radicle/actions'
import { openIssue } from '../radicle/update'
import type { Attachments } from '../saved/attachments'
import type { Drafts } from '../saved/drafts'
import type { Repository } from '../state/repository'
import { hashOf } from '../system/files'
import { allow, requirePost } from './intents'
import type { WriteQueue, Writer } from './write-queue'

/** The same for every try of the same words, in any window. */
function tokenOf({ id, content }: Draft): string {
  return hashOf(id, content.text, content.title, content.verdict)
}

/** Turns drafts into entries. A draft goes only after its entry has been read back. */
export class Publisher {
  /** The comments on their way, by their draft's id, each with the posts that were there before it. */
  private readonly posting = shallowReactive(new Map<string, { writer: Writer; before: ReadonlySet<string> }>())

  constructor(
    private readonly queue: WriteQueue,
    private readonly drafts: Drafts,
    private readonly attachments: Attachments,
  ) {}

  /** Gives the id of what was made; undefined when an earlier click has sent it already. */
  async send(repository: Repository, owner: CobRef, place: Place): Promise<string | undefined> {
    return this.withDraft(repository, owner, place, async (writer, draft) => {
      switch (place.type) {
        case 'comment':
        case 'inline':
          return this.comment(writer, draft, (cob, text) => {
            requirePost(cob, place.revision)
            return actions.comment(cob, place.revision, text, place.type === 'inline' ? place.location : undefined)
          })
        case 'reply':
          return this.comment(writer, draft, (cob, text) => actions.reply(cob, requirePost(cob, place.post), text))
        case 'edit':
          return this.edit(writer, draft, place.post)
        case 'review':
          return this.review(writer, draft, place.revision)
        case 'new':
          if (owner.kind === 'issue') return this.issue(writer, draft)
          break
        case 'revision':
      }
      throw new Failure('invalid', 'This draft is published from its branch.')
    })
  }

  /** Runs `publish` with the write lock held, on the draft as it was when asked, and then removes the draft. */
  async withDraft(
    repository: Repository,
    owner: CobRef,
    place: Place,
    publish: (writer: Writer, draft: Draft) => Promise<string>,
  ): Promise<string | undefined> {
    const asked = this.drafts.get(owner, place)
    if (!asked) return undefined
    refuse(textProblem(asked.content.text))
    return this.queue.run(repository, async (writer) => {
      await this.drafts.reload()
      const stored = this.drafts.get(owner, place)
      if (stored?.id !== asked.id) return undefined
      const draft = { ...stored, content: asked.content }
      try {
        const made = await publish(writer, draft)
        await this.drafts.settle(draft)
        return made
      } finally {
        for (const [id, post] of this.posting) if (post.writer === writer) this.posting.delete(id)
      }
    })
  }

  /** Whether the draft's comment shows in `cob` already. The draft stays a moment longer, until it is read back. */
  hasLanded({ id, content }: Draft, cob: Cob): boolean {
    const posting = this.posting.get(id)
    if (!posting) return false
    const { nid } = posting.writer.repository.profile
    return [...postsOf(cob)].some(
      ({ post }) => post.author === nid && !posting.before.has(post.id) && sameText(post.body, content.text),
    )
  }

  noteOpened(draft: Draft, id: string): Promise<void> {
    return this.drafts.noteOpened(draft, id)
  }

  /** Makes a post, and for a description the title too, read exactly as `content`. */
  async setText(writer: Writer, ref: CobRef, post: string, content: Content, token?: string): Promise<void> {
    const cob = await writer.current(ref)
    const found = requirePost(cob, post)
    const { actor } = writer.repository
    const { original } = content
    const title = content.title?.trim()
    const changes: actions.Action[] = []
    const { text, files } = this.textOf(
      content,
      found.post.edits.flatMap((edit) => edit.embeds),
    )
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
    if (changes.length > 0) await writer.write(ref, { actions: changes, files, ...(token !== undefined && { token }) })
  }

  private textOf(content: Content, earlier: readonly Embed[] = []) {
    const linked = (embeds: readonly Embed[]) =>
      [...new Map(embeds.map((embed) => [embed.blob, embed])).values()].filter(({ blob }) =>
        content.text.includes(blob),
      )
    const files = this.attachments.filesFor(linked(content.attachments ?? []))
    return { text: { body: content.text, embeds: linked([...earlier, ...files]) }, files }
  }

  private async comment(
    writer: Writer,
    draft: Draft,
    build: (cob: Cob, text: actions.Text) => actions.Action,
  ): Promise<string> {
    refuse(commentProblem(draft.content.text))
    const { text, files } = this.textOf(draft.content)
    const cob = await writer.current(draft.owner)
    const action = build(cob, text)
    this.posting.set(draft.id, { writer, before: new Set([...postsOf(cob)].map(({ post }) => post.id)) })
    const token = tokenOf(draft)
    const entry = await writer.write(draft.owner, { actions: [action], files, token })
    if (!sameText(findPost(await writer.current(draft.owner), entry)?.post.edits[0]?.body, text.body)) {
      throw new Failure('rejected', 'The comment could not be read back. What it answers may have been deleted.')
    }
    return entry
  }

  private async edit(writer: Writer, draft: Draft, post: string): Promise<string> {
    const cob = await writer.current(draft.owner)
    if (editConflict(draft.content, { text: requirePost(cob, post).post.body, title: cob.title })) {
      throw new Failure(
        'invalid',
        'This was changed while you were editing. Compare both versions on its page, then send again.',
      )
    }
    await this.setText(writer, draft.owner, post, draft.content, tokenOf(draft))
    return post
  }

  /** Each step checks what is there already, so a submission that failed halfway can simply be sent again. */
  private async review(writer: Writer, draft: Draft, revisionId: string): Promise<string> {
    const { owner, content } = draft
    const { nid } = writer.repository.profile
    const read = async () => {
      const patch = await writer.current(owner)
      const revision = patch.kind === 'patch' ? findRevision(patch, revisionId) : undefined
      if (!revision) throw new Failure('not-found', 'The revision has been withdrawn.')
      return { revision, review: reviewBy(revision, nid) }
    }
    if (!content.verdict && content.text.trim() === '') refuse('A review needs a verdict or a summary.')
    const before = await read()
    if (!sameText(before.review?.body, content.text) || before.review?.verdict !== content.verdict) {
      const action = before.review
        ? actions.editReview(before.review, content.text, content.verdict)
        : actions.review(before.revision, content.text, content.verdict)
      await writer.write(owner, { actions: [action], files: this.textOf(content).files })
    }
    const { review } = await read()
    if (!review || !sameText(review.body, content.text))
      throw new Failure('rejected', 'The review could not be read back.')
    for (const pending of this.drafts.of(owner).filter(isInline)) {
      if (!pending.place.pending || pending.place.revision !== revisionId) continue
      await this.comment(writer, pending, (_, text) => actions.reviewComment(review.id, text, pending.place.location))
      await this.drafts.settle(pending)
    }
    return review.id
  }

  private async issue(writer: Writer, draft: Draft): Promise<string> {
    const { repository, signing } = writer
    const { title = '', text } = draft.content
    refuse(titleProblem(title) ?? (text.trim() === '' ? 'An issue needs a description.' : undefined))
    await repository.reader.loadIssues()
    // A try that was cut off may have opened it without getting to say so.
    const earlier = repository.issues.all.value.find(
      (issue) =>
        issue.author === repository.profile.nid &&
        sameText(issue.title, title.trim()) &&
        sameText(issue.description.body, text) &&
        issue.description.at >= draft.savedAt - 2000,
    )
    const id =
      draft.opened ??
      earlier?.id ??
      (await openIssue(repository.profile.rad, repository.rid, title, text, { env: signing }))
    await this.noteOpened(draft, id)
    await this.setText(writer, repository.refOf({ kind: 'issue', id }), id, { ...draft.content, original: undefined })
    return id
  }
}
