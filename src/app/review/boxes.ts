import { randomUUID } from 'node:crypto'
import { shallowReactive } from '@vue/reactivity'
import type { CobRef } from '../../model/cobs/cob'
import type { Location } from '../../model/cobs/discussion'
import type { Content, Draft, InlineDraft, Place } from '../../model/drafts/draft'
import { placeKey } from '../../model/drafts/place'
import type { Drafts } from '../../saved/drafts'
import type { PatchFile } from './patch-file'

/** Names the draft that keeps a text. */
export interface DraftRef {
  owner: CobRef
  place: Place
  original?: Content['original']
}

/** For a new comment on code. With no `location` it is on the file as a whole. */
export function newInlineDraft(
  { repository, patch, revision, path, side }: PatchFile,
  location: Location = { commit: revision.head, path, side },
  pending = false,
): DraftRef & Pick<InlineDraft, 'place'> {
  return {
    owner: repository.refOf(patch),
    place: { type: 'inline', revision: revision.id, location, pending, box: randomUUID() },
  }
}

export function replyDraft({ repository, patch }: PatchFile, post: string): DraftRef {
  return { owner: repository.refOf(patch), place: { type: 'reply', post } }
}

function isSameSubject(a: Place, b: Place): boolean {
  if (a.type === 'reply' && b.type === 'reply') return a.post === b.post
  // The editor rebuilds a box with its text, and does not tell where. The draft of that text knows.
  return a.type === 'inline' && b.type === 'inline' && !a.pending
}

/** Saves what is typed into the editor's comment boxes as drafts. */
export class Boxes {
  private readonly boxes = shallowReactive(new Map<string, DraftRef & { text: string }>())

  constructor(private readonly drafts: Drafts) {}

  /** `draftFor` is asked when the box has no draft yet. */
  noteText(key: string, text: string, draftFor: () => DraftRef | undefined): void {
    const box = this.boxes.get(key)
    if (box?.text === text) return
    const stored = box && this.drafts.get(box.owner, box.place)?.content
    // The draft may have been changed from the page meanwhile, and must then not be overwritten.
    let ref: DraftRef | undefined =
      box && (box.place.type === 'edit' || !stored || stored.text === box.text) ? box : undefined
    if (!ref && text !== '') {
      const found = draftFor()
      ref = found && this.unused(found, text)
    }
    if (!ref) return
    this.boxes.set(key, { ...ref, text })
    this.keep(ref, text)
  }

  /** Tells more exactly where the draft of a box is. */
  move(key: string, place: Place): void {
    const box = this.boxes.get(key)
    if (!box || placeKey(box.place) !== placeKey(place)) return
    this.boxes.set(key, { ...box, place })
    this.keep({ ...box, place }, box.text)
  }

  noteClosed(key: string): void {
    this.boxes.delete(key)
  }

  keep({ owner, place, original }: DraftRef, text: string): void {
    this.drafts.save(owner, place, { original, ...this.drafts.get(owner, place)?.content, text })
  }

  /** Whether an open box shows this draft, so that it need not be shown a second time. */
  holds({ place, content }: Draft): boolean {
    return [...this.boxes.values()].some((box) => box.text === content.text && placeKey(box.place) === placeKey(place))
  }

  /** The editor empties a box once it is submitted, sent or not. From here on its draft is no longer the box's to clear. */
  release(text: string): DraftRef | undefined {
    const [key, box] = [...this.boxes].find(([, candidate]) => candidate.text === text) ?? []
    if (key !== undefined) this.boxes.delete(key)
    return box
  }

  /** `ref` if no other text is kept there, else a fresh place beside it. */
  unused(ref: DraftRef, text: string): DraftRef {
    const { owner, place } = ref
    const same = this.drafts
      .of(owner)
      .find((draft) => draft.content.text === text && isSameSubject(draft.place, place) && !this.holds(draft))
    if (same) return { ...ref, place: same.place }
    const isTaken = place.type === 'reply' && this.drafts.get(owner, place)
    return isTaken ? { ...ref, place: { ...place, box: randomUUID() } } : ref
  }
}
