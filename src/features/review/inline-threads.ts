import { shallowRef } from '@vue/reactivity'
import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { newInlineDraft, replyDraft, type DraftRef } from '../../app/review/boxes'
import type { Commenting } from '../../app/review/commenting'
import { codeThreads, threadInputs, threadsIn, type CodeThread, type FileThread } from '../../app/review/file-threads'
import type { PatchFile } from '../../app/review/patch-file'
import type { Draft } from '../../model/drafts/draft'
import { hashOf } from '../../system/files'
import { coalesce, disposeAll, onChange, type Disposable } from '../../system/reactive'
import type { Controller } from './controller'
import { InlineThread } from './inline-thread'
import { loadCommentMarkdown } from './markdown'
import { fileIn, fileInSight, offerCommenting } from './patch-documents'

/** Keeps the threads of every open document in step with its patch and the drafts. */
export class InlineThreads {
  readonly sync = coalesce(() => this.update())
  private readonly threads = new Map<string, InlineThread>()
  private readonly documents = shallowRef([...vscode.workspace.textDocuments])
  private readonly parts: Disposable[]

  constructor(
    private readonly app: App,
    private readonly commenting: Commenting,
    private readonly controller: Controller,
  ) {
    const { boxes, sending } = commenting
    // Each box is a text document of the scheme `comment`, which is the only way to see its text before it is submitted.
    const touched = (document: vscode.TextDocument) => {
      const { uri, isClosed } = document
      if (uri.scheme !== 'comment') this.documents.value = vscode.workspace.textDocuments.filter((one) => !one.isClosed)
      else if (isClosed) boxes.noteClosed(uri.toString())
      else boxes.noteText(uri.toString(), document.getText(), () => this.draftFor(document))
    }
    this.parts = [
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
        () => this.open().map(({ file }) => [this.threadsOf(file), threadInputs(file), sending.size]),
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

  private hasSuggestionsOn({ path }: vscode.Uri): boolean {
    return this.all.some(
      ({ widget, content }) => widget.uri.path === path && Object.keys(content.suggestions).length > 0,
    )
  }

  private threadsOf(file: PatchFile): CodeThread[] {
    const isEdited = ({ place }: Draft) => this.all.some((thread) => thread.commentAt(place)?.isEditing)
    return codeThreads(this.app, file, (draft) => this.commenting.boxes.holds(draft) && !isEdited(draft))
  }

  private async update(): Promise<void> {
    const { app, controller, commenting } = this
    const wanted = new Map<string, { uri: vscode.Uri; content: FileThread }>()
    const ofPatch = new Map<string, CodeThread[]>()
    const kept = new Set<string>()
    for (const { uri, file } of this.open()) {
      const all = ofPatch.get(file.patch.id) ?? this.threadsOf(file)
      ofPatch.set(file.patch.id, all)
      const { found, failed } = await threadsIn(app, file, all)
      for (const content of found) wanted.set(hashOf(uri.toString(), content.key), { uri, content })
      for (const key of failed) kept.add(hashOf(uri.toString(), key))
    }
    const render = wanted.size > 0 && (await loadCommentMarkdown())
    for (const [id, thread] of this.threads) {
      if (wanted.has(id) || kept.has(id)) continue
      thread.dispose()
      this.threads.delete(id)
    }
    if (!render) return
    const context = { app, controller, render, sending: commenting.sending }
    for (const [id, { uri, content }] of wanted) {
      const thread = this.threads.get(id)
      if (thread) thread.update(content)
      else this.threads.set(id, new InlineThread(context, id, uri, content))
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
    // Which lines a new thread is on is not told until it is submitted, so until then its draft is on the file.
    const file = fileInSight(this.app, vscode.window.activeTextEditor)
    return file && newInlineDraft(file)
  }
}
