import { randomUUID } from 'node:crypto'
import { shallowReactive, shallowRef } from '@vue/reactivity'
import { messageMode } from '../../model/changes/change'
import type { Cob } from '../../model/cobs/cob'
import type { LineRange } from '../../model/cobs/discussion'
import type { Place } from '../../model/drafts/draft'
import { placeKey } from '../../model/drafts/place'
import { Failure, messageOf } from '../../model/failure'
import type { Step } from '../../model/operations/operation'
import { commentProblem, refuse } from '../../model/validation'
import { markDone, resolveSteps } from '../../writing/done'
import type { App } from '../app'
import { requireRevision } from '../diffs/changes'
import { changesAt, diffInFront, requirePatch } from '../diffs/diff-ref'
import type { OpenDocument } from '../diffs/documents'
import { Boxes, newInlineDraft, replyDraft, type DraftRef } from './boxes'
import { discussionPath, isInLfs, locate, patchFileOf, type PatchFile } from './patch-file'

/** A box that would start a thread, as it is submitted. */
export interface NewThread {
  document: OpenDocument | undefined
  lines: LineRange | undefined
  text: string
  close(): void
}

const noCursor = () => new Failure('invalid', 'Put the cursor on a line of one of the patch’s files first.')

/** What the buttons of the editor's comment boxes do. Each saves its text as a draft before anything can fail. */
export class Commenting {
  readonly boxes: Boxes
  /** The keys of the places being sent. Reactive. */
  readonly sending = shallowReactive(new Set<string>())
  /** The patch on which a review was begun from the keyboard. */
  private readonly reviewing = shallowRef<string>()

  constructor(private readonly app: App) {
    this.boxes = new Boxes(app.drafts)
  }

  /** Whether the send key adds to a review, and does not post at once. Read reactively. */
  isReviewPending({ repository, patch }: PatchFile): boolean {
    const drafts = this.app.drafts.of(repository.refOf(patch))
    return this.reviewing.value === patch.id || drafts.some(({ place }) => place.type === 'inline' && place.pending)
  }

  /**
   * Gives the selected lines and the draft for a box on them, or refuses them. With no cursor in text it first opens the
   * file in front as text. Undefined if that has no lines: the page then takes a comment on the file as a whole.
   */
  async beginReview(): Promise<{ lines: LineRange; draft: DraftRef } | undefined> {
    const { app } = this
    if (!patchFileOf(app, app.ui.selection()?.document) && !(await this.openAsText())) return undefined
    const selection = app.ui.selection()
    const file = patchFileOf(app, selection?.document)
    if (!selection || !file || file.path === discussionPath) throw noCursor()
    const location = await locate(app, file, (await isInLfs(file)) ? undefined : selection.lines)
    this.reviewing.value = file.patch.id
    return { lines: selection.lines, draft: newInlineDraft(file, location) }
  }

  /** `pending` holds the comment for the review. */
  async startThread(box: NewThread, pending: boolean): Promise<void> {
    const { app, boxes } = this
    const { text } = box
    const typed = boxes.release(text)
    const file = patchFileOf(app, box.document)
    if (!file)
      throw new Failure(
        'invalid',
        'This file no longer belongs to a patch. Run “Radicle: Show Unsent Drafts” to get your text back.',
      )
    // Only now is it certain which file the box was in.
    const onFile = newInlineDraft(file)
    if (typed?.place.type === 'inline' && typed.owner.id === onFile.owner.id) onFile.place.box = typed.place.box
    else {
      boxes.keep(onFile, text)
      if (typed?.place.type === 'inline') app.drafts.discard(typed.owner, typed.place)
    }
    const problem = commentProblem(text)
    try {
      const location = await locate(app, file, (await isInLfs(file)) ? undefined : box.lines)
      boxes.keep({ ...onFile, place: { ...onFile.place, location, pending: pending && !problem } }, text)
    } catch (error) {
      boxes.keep(onFile, text)
      throw new Failure('invalid', `${messageOf(error)} Your text is kept as a draft at the top of the file.`)
    } finally {
      box.close()
    }
    refuse(problem)
    this.reviewing.value = undefined
    if (!pending) void this.send(onFile)
  }

  reply(file: PatchFile, post: string, text: string): void {
    void this.send(this.keepReply(file, post, text))
  }

  /** Replies with `text`, or else with "Done", and resolves the thread. */
  async done(file: PatchFile, post: string, text = ''): Promise<void> {
    const { repository, patch } = file
    if (text.trim() === '') return markDone(this.app.queue, repository, patch.id, post)
    const resolve = (now: Cob) => (now.kind === 'patch' ? resolveSteps(now, repository.actor, post) : [])
    return this.send(this.keepReply(file, post, text), resolve)
  }

  /** Keeps a comment's text, and gives its draft. `pending` moves a comment on code into the review, or out of it. */
  putAside(ref: DraftRef, { text, isEditing }: { text: string; isEditing: boolean }, pending?: boolean): DraftRef {
    const stored = this.app.drafts.get(ref.owner, ref.place)?.place ?? ref.place
    const kept = { ...ref, place: stored.type === 'inline' && pending !== undefined ? { ...stored, pending } : stored }
    if (isEditing) this.boxes.release(text)
    this.boxes.keep(kept, text)
    return kept
  }

  discard({ owner, place }: DraftRef): void {
    const { drafts, ui } = this.app
    const draft = drafts.get(owner, place)
    drafts.discard(owner, place)
    if (draft) ui.inform('The draft was discarded.', { Undo: () => drafts.save(owner, draft.place, draft.content) })
  }

  /** Reports its own failure, since the box that asked has closed by then. */
  async send(ref: DraftRef, more?: (cob: Cob) => Step[]): Promise<void> {
    const { publisher, workspace, ui } = this.app
    const key = placeKey(ref.place)
    this.sending.add(key)
    try {
      await publisher.send(workspace.require(ref.owner.rid), ref.owner, ref.place, more)
    } catch (error) {
      ui.report('send the comment, which is kept as a draft', error, { retry: () => this.send(ref, more) })
    } finally {
      this.sending.delete(key)
    }
  }

  private keepReply(file: PatchFile, post: string, text: string): DraftRef {
    this.boxes.release(text)
    const ref = this.boxes.unused(replyDraft(file, post), text)
    this.boxes.keep(ref, text)
    return ref
  }

  /** Of a tab with several files, the first is opened. Gives false for a file that is not text. */
  private async openAsText(): Promise<boolean> {
    const { app } = this
    const diff = app.ui.tabInFront()?.part && diffInFront(app)
    if (!diff) throw noCursor()
    const { comparison, files } = await changesAt(app, diff)
    const file = files.findLast(({ path }) => path === diff.path) ?? files[0]
    if (!file) throw noCursor()
    if (!file.binary) {
      // A message begins with its author and an empty line.
      const line = file.new?.mode === messageMode ? 3 : 1
      await app.ui.showDiff(comparison, file, { first: line, last: line })
      await app.scheduler.until(() => patchFileOf(app, app.ui.selection()?.document) !== undefined, 2000)
      return true
    }
    const { repository, patch } = requirePatch(app, diff)
    const { id: revision, head } = requireRevision(patch, diff.part.revision)
    const location = { commit: head, path: file.path, side: 'new' } as const
    const compose: Place = { type: 'inline', revision, location, pending: true, box: randomUUID() }
    app.ui.showPage({ type: 'cob', ...repository.refOf(patch) }, { compose, content: { text: '' } })
    return false
  }
}
