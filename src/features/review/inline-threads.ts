import { randomUUID } from 'node:crypto'
import { shallowReactive, shallowRef } from '@vue/reactivity'
import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { suggestionStates } from '../../app/page/suggestions'
import { linesAt, placementOf } from '../../compare/placement'
import { setContext } from '../../editor/commands'
import { codeOf, placer, type Code } from '../../editor/diffs/code'
import { commentsOf, type Location } from '../../model/cobs/discussion'
import { currentRevision, findRevision, patchThreads, type PatchThread, type Revision } from '../../model/cobs/patch'
import { isInline, type Draft, type Place } from '../../model/drafts/draft'
import { placeKey } from '../../model/drafts/place'
import { messageOf } from '../../model/failure'
import { hashOf } from '../../system/files'
import { autorun, coalesce, disposeAll, onChange, type Disposable } from '../../system/reactive'
import { Boxes, type Slot } from './boxes'
import { offerCommenting } from './commenting-ranges'
import { Controller } from './controller'
import { InlineComment, InlineThread, type ThreadContent, type ThreadContext } from './inline-thread'
import { loadCommentMarkdown, type CommentMarkdown } from './markdown'

interface Anchor {
  key: string
  revision: Revision
  location: Location
  posted?: PatchThread
  drafts: Draft[]
}

/** Keeps the threads of every open document in step with its patch and the drafts. */
export class InlineThreads {
  readonly boxes: Boxes
  readonly sending = shallowReactive(new Set<string>())
  /** The patch on which a review was begun from the keyboard, so that the send key adds to it. */
  readonly reviewing = shallowRef<string>()
  readonly sync = coalesce(() => this.update())
  private readonly threads = new Map<string, InlineThread>()
  private readonly controller = new Controller()
  private readonly context: ThreadContext
  private readonly documents = shallowRef([...vscode.workspace.textDocuments])
  private markdown: CommentMarkdown | undefined
  private readonly parts: Disposable[]

  constructor(
    private readonly app: App,
    react: (comment: InlineComment, emoji: string) => Promise<void>,
  ) {
    this.boxes = new Boxes(app.drafts, (document) => this.slotFor(document))
    this.context = { app, boxes: this.boxes, sending: this.sending, controller: this.controller }
    this.controller.api.reactionHandler = async (comment, { label }) => {
      if (comment instanceof InlineComment) await react(comment, label)
    }
    const touched = ({ uri }: vscode.TextDocument) =>
      uri.scheme !== 'comment' &&
      (this.documents.value = vscode.workspace.textDocuments.filter((document) => !document.isClosed))
    const activeEditor = shallowRef(vscode.window.activeTextEditor)
    this.parts = [
      this.controller,
      this.boxes,
      vscode.workspace.onDidOpenTextDocument(touched),
      vscode.workspace.onDidCloseTextDocument(touched),
      // The editor moves threads along while a file is typed in. They are placed anew once it is saved or reloaded,
      // and at once where an edit can decide whether a suggestion fits.
      vscode.workspace.onDidChangeTextDocument(
        ({ document }) =>
          document.uri.scheme === 'file' && (!document.isDirty || this.hasSuggestionsOn(document)) && touched(document),
      ),
      vscode.window.onDidChangeActiveTextEditor((editor) => (activeEditor.value = editor)),
      offerCommenting(app, this.controller.api, this.documents),
      autorun(() => {
        const uri = activeEditor.value?.document.uri
        const side = uri && codeOf(app, uri)?.side
        setContext('patchFile', side)
        // A diff's title bar does not see the scheme of its files.
        setContext('patchVersion', side !== undefined && uri?.scheme !== 'file')
      }),
      onChange(
        () => this.isReviewPending(activeEditor.value),
        (pending) => {
          setContext('reviewPending', pending)
        },
      ),
      onChange(
        () =>
          this.open().map(({ code }) => [
            this.anchorsOf(code),
            code.repository.people.names.value,
            code.repository.reader.updated.value,
            code.repository.checkouts.byPatch.value.get(code.patch.id)?.head.value,
            this.sending.size,
          ]),
        () => void this.sync(),
      ),
    ]
  }

  get all(): InlineThread[] {
    return [...this.threads.values()]
  }

  dispose(): void {
    disposeAll([...this.parts, ...this.threads.values()])
  }

  private open(): { document: vscode.TextDocument; code: Code }[] {
    return this.documents.value.flatMap((document) => {
      const code = codeOf(this.app, document.uri)
      return code ? { document, code } : []
    })
  }

  private hasSuggestionsOn({ uri }: vscode.TextDocument): boolean {
    return this.all.some(
      ({ widget, content }) => widget.uri.path === uri.path && Object.keys(content.suggestions).length > 0,
    )
  }

  /** Read reactively. While a box has the keyboard, the active editor may be the box itself. */
  private isReviewPending(active: vscode.TextEditor | undefined): boolean {
    const editors = [active, ...vscode.window.visibleTextEditors]
    const code = editors.map((editor) => editor && codeOf(this.app, editor.document.uri)).find(Boolean)
    const drafts = code ? this.app.drafts.of(code.repository.refOf(code.patch)) : []
    const begun = this.reviewing.value
    return (code && code.patch.id === begun) || drafts.some(({ place }) => place.type === 'inline' && place.pending)
  }

  private anchorsOf({ repository, patch }: Code): Anchor[] {
    const drafts = this.app.drafts
      .of(repository.refOf(patch))
      .filter((draft) => !this.app.publisher.hasLanded(draft, patch))
    const held = new Set(drafts.filter((draft) => this.boxes.holds(draft)))
    const posted = patchThreads(patch).flatMap((thread) => {
      const { root, revision } = thread
      if (!root.location) return []
      const ids = commentsOf(thread).map(({ id }) => id)
      const replies = drafts.filter(({ place }) => place.type === 'reply' && ids.includes(place.post))
      return { key: root.id, revision, location: root.location, posted: thread, drafts: replies }
    })
    const unsent = drafts.filter(isInline).flatMap((draft) => {
      const revision = findRevision(patch, draft.place.revision)
      const inNewBox = held.has(draft) && !this.editing(draft.place)
      return revision && !inNewBox
        ? { key: draft.place.box, revision, location: draft.place.location, drafts: [draft] }
        : []
    })
    return [...posted, ...unsent]
  }

  private editing(place: Place) {
    const comments = this.all.flatMap((thread) => thread.shown)
    return comments.find(
      (comment) => comment.mode === vscode.CommentMode.Editing && placeKey(comment.place) === placeKey(place),
    )
  }

  private async update(): Promise<void> {
    const wanted = new Map<string, { uri: vscode.Uri; content: ThreadContent }>()
    const anchors = new Map<string, Anchor[]>()
    const failed = new Set<string>()
    for (const { document, code } of this.open()) {
      const place = placer(code, document)
      const { diffs } = code.repository
      if (!anchors.has(code.patch.id)) anchors.set(code.patch.id, this.anchorsOf(code))
      for (const { key, revision, location, posted, drafts } of anchors.get(code.patch.id) ?? []) {
        const id = hashOf(document.uri.toString(), key)
        try {
          const found = await place(revision, location)
          if (!found) continue
          const placement = await placementOf(diffs, code.patch, revision, location).catch(() => undefined)
          const quoted = placement && (await linesAt(diffs, placement.origin).catch(() => undefined))
          const suggestions = posted
            ? await suggestionStates(this.app, code.repository, code.patch, posted).catch(() => ({}))
            : {}
          const markdown = (this.markdown ??= await loadCommentMarkdown())
          wanted.set(id, {
            uri: document.uri,
            content: {
              code,
              ...found,
              posted,
              drafts,
              quoted,
              suggestions,
              markdown,
              // A commit's own diff has the lines, whatever later commits make of them.
              outdated:
                placement?.outdated === true &&
                !(code.within !== undefined && code.revision.id === currentRevision(code.patch).id),
            },
          })
        } catch (error) {
          failed.add(id)
          this.app.log.debug(`Could not place thread ${key}: ${messageOf(error)}`)
        }
      }
    }
    for (const [id, thread] of this.threads) {
      if (wanted.has(id) || failed.has(id)) continue
      thread.dispose()
      this.threads.delete(id)
    }
    for (const [id, { uri, content }] of wanted) {
      const thread = this.threads.get(id)
      if (thread) thread.update(content)
      else this.threads.set(id, new InlineThread(this.context, id, uri, content))
    }
  }

  private slotFor(box: vscode.TextDocument): Slot | undefined {
    if (box.uri.authority === '') {
      // An edit box says nothing of its comment, but starts out with that comment's text.
      const comments = this.all.flatMap((thread) => thread.shown)
      const text = box.getText().replaceAll('\r\n', '\n')
      return comments.find(
        (comment) => comment.mode === vscode.CommentMode.Editing && comment.text.replaceAll('\r\n', '\n') === text,
      )?.slot
    }
    const owner = this.controller.ownerOf(box.uri)
    if (!owner) return undefined
    const thread = this.threads.get(owner.key ?? '')?.content
    if (thread?.posted)
      return {
        owner: thread.code.repository.refOf(thread.code.patch),
        place: { type: 'reply', post: thread.posted.root.id },
      }

    // Which lines a new thread is on is not told until it is submitted, so until then its draft is on the file.
    const editors = [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors]
    const code = editors.map((editor) => editor && codeOf(this.app, editor.document.uri)).find(Boolean)
    return code && looseSlot(code)
  }
}

/** A place for a comment on a file as a whole. */
export function looseSlot({ repository, patch, revision, path, side }: Code): Slot {
  const location = { commit: revision.head, path, side }
  return {
    owner: repository.refOf(patch),
    place: { type: 'inline', revision: revision.id, location, pending: false, box: randomUUID() },
  }
}
