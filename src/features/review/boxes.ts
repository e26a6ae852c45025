import { randomUUID } from 'node:crypto'
import { shallowReactive } from '@vue/reactivity'
import * as vscode from 'vscode'
import type { CobRef } from '../../model/cobs/cob'
import type { Content, Draft, Place } from '../../model/drafts/draft'
import { placeKey } from '../../model/drafts/place'
import type { Drafts } from '../../saved/drafts'
import { disposeAll, type Disposable } from '../../system/reactive'

export interface Slot {
  owner: CobRef
  place: Place
  original?: Content['original']
}

interface Box extends Slot {
  text: string
}

/** Says where a box's text is to be kept. */
export type Resolve = (document: vscode.TextDocument) => Slot | undefined

function sameSpot(a: Place, b: Place): boolean {
  if (a.type === 'reply' && b.type === 'reply') return a.post === b.post
  return a.type === 'inline' && b.type === 'inline' && !a.pending && a.location.path === b.location.path
}

/**
 * Saves what is typed into the editor's comment boxes as drafts. Each box is a text document of the scheme `comment`,
 * which is the only way to see its text before it is submitted.
 */
export class Boxes {
  private readonly boxes = shallowReactive(new Map<string, Box>())
  private readonly parts: Disposable[]

  constructor(
    private readonly drafts: Drafts,
    private readonly resolve: Resolve,
  ) {
    this.parts = [
      vscode.workspace.onDidChangeTextDocument(({ document }) => {
        this.noteText(document)
      }),
      vscode.workspace.onDidOpenTextDocument((document) => {
        this.noteText(document)
      }),
      vscode.workspace.onDidCloseTextDocument(({ uri }) => this.boxes.delete(uri.toString())),
    ]
  }

  /** Whether an open box shows this draft, so that it need not be shown a second time. */
  holds({ place, content }: Draft): boolean {
    return [...this.boxes.values()].some((box) => box.text === content.text && placeKey(box.place) === placeKey(place))
  }

  /** The editor empties a box once it is submitted, sent or not. From here on its draft is no longer the box's to clear. */
  release(text: string): Slot | undefined {
    const [key, box] = [...this.boxes].find(([, candidate]) => candidate.text === text) ?? []
    if (key !== undefined) this.boxes.delete(key)
    return box
  }

  /** `slot` if no other text is kept there, else a fresh place beside it. */
  freePlace(slot: Slot, text: string): Place {
    const { owner, place } = slot
    const same = this.drafts.of(owner).find((draft) => draft.content.text === text && sameSpot(draft.place, place))
    if (same) return same.place
    return place.type === 'reply' && this.drafts.get(owner, place) ? { ...place, box: randomUUID() } : place
  }

  dispose(): void {
    disposeAll(this.parts)
  }

  private noteText(document: vscode.TextDocument): void {
    if (document.uri.scheme !== 'comment') return
    const [key, text] = [document.uri.toString(), document.getText()]
    const box = this.boxes.get(key)
    if (box?.text === text) return
    const stored = box && this.drafts.get(box.owner, box.place)?.content
    // The draft may have been changed from the page meanwhile, and must then not be overwritten.
    let slot: Slot | undefined =
      box && (box.place.type === 'edit' || !stored || stored.text === box.text) ? box : undefined
    if (!slot && text !== '') {
      const found = this.resolve(document)
      slot = found && { ...found, place: this.freePlace(found, text) }
    }
    if (!slot) return
    const { owner, place, original } = slot
    this.boxes.set(key, { owner, place, original, text })
    this.drafts.save(owner, place, { original, ...this.drafts.get(owner, place)?.content, text })
  }
}
