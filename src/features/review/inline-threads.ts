import { shallowRef } from '@vue/reactivity'
import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { diffInFront, requirePatch } from '../../app/diffs/diff-ref'
import { replyDraft, type DraftRef } from '../../app/review/boxes'
import type { Commenting } from '../../app/review/commenting'
import { codeThreads, threadInputs, threadsIn, type CodeThread, type FileThread } from '../../app/review/file-threads'
import { pointersIn, type Pointer } from '../../app/review/old-side'
import type { PatchFile } from '../../app/review/patch-file'
import { Homes } from '../../app/review/thread-homes'
import { fileUri } from '../../editor/diffs/uris'
import type { Draft } from '../../model/drafts/draft'
import { hashOf } from '../../system/files'
import { coalesce, disposeAll, onChange, type Disposable } from '../../system/reactive'
import type { Controller } from './controller'
import { InlineThread } from './inline-thread'
import { loadCommentMarkdown } from './markdown'
import type { NewThreads } from './new-threads'
import { fileIn, offerCommenting } from './patch-documents'
import { Pointers } from './pointers'

interface Placed {
  uri: vscode.Uri
  content: FileThread
}

type OfPatch = Pick<PatchFile, 'repository' | 'patch'>

/** Keeps the threads of every open document, and all of the patch in front, in step with their patch and the drafts. */
export class InlineThreads {
  readonly sync = coalesce(() => this.update())
  private readonly threads = new Map<string, InlineThread>()
  private readonly documents = shallowRef([...vscode.workspace.textDocuments])
  private readonly pointers = new Pointers()
  private readonly homes: Homes
  private readonly parts: Disposable[]

  constructor(
    private readonly app: App,
    private readonly commenting: Commenting,
    private readonly controller: Controller,
    private readonly newThreads: NewThreads,
  ) {
    this.homes = new Homes(app)
    const { boxes, sending } = commenting
    // Each box is a text document of the scheme `comment`, which is the only way to see its text before it is submitted.
    const touched = (document: vscode.TextDocument) => {
      const { uri, isClosed } = document
      if (uri.scheme !== 'comment') this.documents.value = vscode.workspace.textDocuments.filter((one) => !one.isClosed)
      else if (isClosed) boxes.noteClosed(uri.toString())
      else boxes.noteText(uri.toString(), document.getText(), () => this.draftFor(document))
    }
    this.parts = [
      this.pointers,
      vscode.workspace.onDidOpenTextDocument(touched),
      vscode.workspace.onDidCloseTextDocument(touched),
      // The editor moves threads along while a file is typed in. They are found anew once it is saved or reloaded,
      // and at once where an edit can decide whether a suggestion fits.
      vscode.workspace.onDidChangeTextDocument(({ document }) => {
        const { uri, isDirty } = document
        if (uri.scheme === 'comment' || (uri.scheme === 'file' && (!isDirty || this.hasSuggestionsOn(uri))))
          touched(document)
      }),
      offerCommenting(app, controller.api, this.documents),
      onChange(
        () =>
          [...this.open().map(({ file }) => file), ...this.inFront()].map((of) => [
            this.threadsOf(of),
            threadInputs(of),
            sending.size,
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

  private open(): { uri: vscode.Uri; file: PatchFile }[] {
    return this.documents.value.flatMap((document) => {
      const file = fileIn(this.app, document)
      return file ? { uri: document.uri, file } : []
    })
  }

  private inFront(): OfPatch[] {
    const diff = diffInFront(this.app)
    return diff ? [requirePatch(this.app, diff)] : []
  }

  private hasSuggestionsOn({ path }: vscode.Uri): boolean {
    return this.all.some(
      ({ widget, content }) => widget.uri.path === path && Object.keys(content.suggestions).length > 0,
    )
  }

  private threadsOf(of: OfPatch): CodeThread[] {
    const isEdited = ({ place }: Draft) => this.all.some((thread) => thread.commentAt(place)?.isEditing)
    return codeThreads(this.app, of, (draft) => this.commenting.boxes.holds(draft) && !isEdited(draft))
  }

  private async update(): Promise<void> {
    const { app } = this
    const wanted = new Map<string, Placed>()
    const ofPatch = new Map<string, CodeThread[]>()
    const kept = new Set<string>()
    const pointers = new Map<string, Pointer[]>()
    for (const { uri, file } of this.open()) {
      const all = ofPatch.get(file.patch.id) ?? this.threadsOf(file)
      ofPatch.set(file.patch.id, all)
      const { found, failed } = await threadsIn(app, file, all)
      for (const content of found) wanted.set(hashOf(uri.toString(), content.key), { uri, content })
      for (const key of failed) kept.add(hashOf(uri.toString(), key))
      const pointing = await pointersIn(file, all).catch(() => [])
      if (pointing.length > 0) pointers.set(uri.toString(), pointing)
    }
    this.pointers.show(pointers)
    // What is in sight does not wait for the rest.
    const existing = new Set([...ofPatch.values()].flat().map(({ key }) => key))
    this.remove(({ key, file }) => ofPatch.has(file.patch.id) && !existing.has(key))
    await this.draw(wanted)
    const shown = new Set([...wanted.values()].map(({ content }) => content.key))
    for (const of of this.inFront()) {
      const rest = (ofPatch.get(of.patch.id) ?? this.threadsOf(of)).filter(({ key }) => !shown.has(key))
      const homed = new Map<string, Placed>()
      for (const content of await this.homes.of(of, rest)) {
        const { name } = content.file.document
        const uri = typeof name === 'string' ? vscode.Uri.file(name) : fileUri(name, name)
        homed.set(hashOf(uri.toString(), content.key), { uri, content })
      }
      await this.draw(homed)
      for (const id of homed.keys()) kept.add(id)
    }
    this.remove((_, id) => !wanted.has(id) && !kept.has(id))
  }

  private remove(isGone: (content: FileThread, id: string) => boolean): void {
    for (const [id, thread] of this.threads) {
      if (!isGone(thread.content, id)) continue
      thread.dispose()
      this.threads.delete(id)
    }
  }

  private async draw(wanted: ReadonlyMap<string, Placed>): Promise<void> {
    if (wanted.size === 0) return
    const { app, controller, commenting } = this
    const context = { app, controller, render: await loadCommentMarkdown(), sending: commenting.sending }
    for (const [id, { uri, content }] of wanted) {
      const thread = this.threads.get(id)
      if (!thread) this.threads.set(id, new InlineThread(context, id, uri, content))
      else if (thread.content !== content) thread.update(content)
    }
  }

  private draftFor(box: vscode.TextDocument): DraftRef | undefined {
    if (box.uri.authority === '') {
      // An edit box says nothing of its comment, but starts out with that comment's text.
      const text = box.getText().replaceAll('\r\n', '\n')
      const comments = this.all.flatMap((thread) => thread.comments)
      return comments.find((one) => one.isEditing && one.text.replaceAll('\r\n', '\n') === text)?.view.draft
    }
    const owner = this.controller.ownerOf(box.uri)
    if (!owner) return undefined
    const thread = this.threads.get(owner.key ?? '')?.content
    if (thread?.posted) return replyDraft(thread.file, thread.posted.root.id)
    return this.newThreads.draftFor(box.uri)
  }
}
