import { shallowReactive, shallowRef } from '@vue/reactivity'
import type { LineRange } from '../../model/cobs/discussion'
import { placeKey } from '../../model/drafts/place'
import { Failure, messageOf } from '../../model/failure'
import { commentProblem, refuse } from '../../model/validation'
import type { App } from '../app'
import type { OpenDocument } from '../diffs/documents'
import { Boxes, newInlineDraft, replyDraft, type DraftRef } from './boxes'
import { locate, patchFileOf, requireSelection, type PatchFile } from './patch-file'

/** A box that would start a thread, as it is submitted. */
export interface NewThread {
  document: OpenDocument | undefined
  lines: LineRange | undefined
  text: string
  close(): void
}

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

  /** Refuses a selection that can take no comment, before a box opens on it. */
  async beginReview(): Promise<void> {
    const { file, lines } = requireSelection(this.app, 'Put the cursor on a line of one of the patch’s files first.')
    await locate(this.app, file, lines)
    this.reviewing.value = file.patch.id
  }

  /** `pending` holds the comment for the review. */
  async startThread(box: NewThread, pending: boolean): Promise<void> {
    const { text } = box
    const typed = this.boxes.release(text)
    const file = patchFileOf(this.app, box.document)
    if (!file)
      throw new Failure(
        'invalid',
        'This file no longer belongs to a patch. “Radicle: Show Unsent Drafts” has your text.',
      )
    const onFile = typed ?? newInlineDraft(file)
    this.boxes.keep(onFile, text)
    refuse(commentProblem(text))
    const location = await locate(this.app, file, box.lines).catch((error: unknown) => {
      box.close()
      throw new Failure('invalid', `${messageOf(error)} Your text is kept as a draft at the top of the file.`)
    })
    const onLines = newInlineDraft(file, location, pending)
    this.boxes.keep(onLines, text)
    this.app.drafts.discard(onFile.owner, onFile.place)
    box.close()
    this.reviewing.value = undefined
    if (!pending) void this.send(onLines)
  }

  reply(file: PatchFile, post: string, text: string): void {
    this.boxes.release(text)
    const ref = this.boxes.unused(replyDraft(file, post), text)
    this.boxes.keep(ref, text)
    void this.send(ref)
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
  async send(ref: DraftRef): Promise<void> {
    const { publisher, workspace, ui } = this.app
    const key = placeKey(ref.place)
    this.sending.add(key)
    try {
      await publisher.send(workspace.require(ref.owner.rid), ref.owner, ref.place)
    } catch (error) {
      ui.report('send the comment, which is kept as a draft', error, { retry: () => this.send(ref) })
    } finally {
      this.sending.delete(key)
    }
  }
}
