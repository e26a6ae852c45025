import { randomUUID } from 'node:crypto'
import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { newInlineDraft, type Boxes, type DraftRef } from '../../app/review/boxes'
import { locate } from '../../app/review/patch-file'
import { linesOf } from '../../editor/diffs/documents'
import type { LineRange } from '../../model/cobs/discussion'
import { disposeAll, type Disposable } from '../../system/reactive'
import type { Controller } from './controller'
import { fileIn, fileInSight } from './patch-documents'

/** How soon after the selection collapsed a thread must start, for one click to have done both. */
const sameClickMs = 500
const focusing = { tries: 250, everyMs: 20 }
/** VS Code 1.96 folds the box of a thread that an extension starts, and no extension can tell. 1.139 is known not to. */
const unfoldsOurBoxes = () => Number(vscode.version.split('.')[1]) >= 139

/**
 * Opens the boxes that start a thread, and knows where each is, so that its draft is kept there.
 *
 * Of a box that the gutter's + opened, the editor tells nothing until it is submitted. But the editor around it
 * becomes the active one for a moment, which tells the file and the side. And if the + was on selected lines or the
 * cursor's, that selection is first collapsed. Without that sign the draft is on the file as a whole.
 */
export class NewThreads {
  /** By the address of a box. */
  private readonly drafts = new Map<string, DraftRef>()
  private readonly selections = new WeakMap<vscode.TextEditor, vscode.Selection>()
  private readonly parts: Disposable[]
  /** For the box that `open` has asked for. */
  private expected: DraftRef | undefined
  private collapsed: { document: vscode.TextDocument; lines: LineRange; at: number } | undefined
  private lastEditor = vscode.window.activeTextEditor

  constructor(
    private readonly app: App,
    private readonly controller: Controller,
    private readonly boxes: Boxes,
  ) {
    const enter = (editor: vscode.TextEditor | undefined) => {
      if (editor && editor.document.uri.scheme !== 'comment') this.lastEditor = editor
    }
    this.parts = [
      vscode.window.onDidChangeActiveTextEditor(enter),
      vscode.window.onDidChangeTextEditorSelection((event) => {
        if (event.textEditor.document.uri.scheme !== 'comment') this.noteSelection(event)
      }),
      vscode.workspace.onDidOpenTextDocument(({ uri }) => {
        const owner = uri.scheme === 'comment' ? controller.ownerOf(uri) : undefined
        if (owner && owner.key === undefined) this.noteOpened(uri.toString())
      }),
      vscode.workspace.onDidCloseTextDocument(({ uri }) => this.drafts.delete(uri.toString())),
    ]
  }

  /** If possible, not by the editor's own command, which folds a thread that is on the line already, and leaves the keys in the code. */
  async open(document: vscode.TextDocument, { first, last }: LineRange, draft: DraftRef): Promise<void> {
    if (!unfoldsOurBoxes()) return vscode.commands.executeCommand('workbench.action.addComment')
    // A range that ends at the start of a line is read back without that line.
    const end = first === last ? 0 : Math.max(1, document.lineAt(last - 1).text.length)
    const range = new vscode.Range(first - 1, 0, last - 1, end)
    this.expected = draft
    const thread = this.controller.createThread(randomUUID().replaceAll('-', ''), document.uri, range, [])
    thread.collapsibleState = vscode.CommentThreadCollapsibleState.Expanded
    const isBox = (editor?: vscode.TextEditor) => this.drafts.get(editor?.document.uri.toString() ?? '') === draft
    // Only an inserted snippet gives a box the keyboard, and only once the box is drawn, of which there is no event.
    for (let tries = 0; tries < focusing.tries && !isBox(vscode.window.activeTextEditor); tries++) {
      await vscode.window.visibleTextEditors.find(isBox)?.insertSnippet(new vscode.SnippetString())
      await this.app.scheduler.sleep(focusing.everyMs)
    }
  }

  draftFor(box: vscode.Uri): DraftRef | undefined {
    const isInSight = this.lastEditor !== undefined && vscode.window.visibleTextEditors.includes(this.lastEditor)
    const file = fileInSight(this.app, isInSight ? this.lastEditor : undefined)
    return this.drafts.get(box.toString()) ?? (file && newInlineDraft(file))
  }

  dispose(): void {
    disposeAll(this.parts)
  }

  private noteSelection({ textEditor, selections: [now], kind }: vscode.TextEditorSelectionChangeEvent): void {
    const { Keyboard, Mouse } = vscode.TextEditorSelectionChangeKind
    const before = this.selections.get(textEditor)
    if (!now) return
    this.selections.set(textEditor, now)
    const isCollapse = kind !== Keyboard && kind !== Mouse && now.isEmpty && now.end.character === 0
    const lines = linesOf(before?.end.line === now.end.line ? before : now)
    this.collapsed = isCollapse ? { document: textEditor.document, lines, at: Date.now() } : undefined
  }

  private noteOpened(box: string): void {
    const { expected, collapsed } = this
    this.expected = this.collapsed = undefined
    if (expected) this.drafts.set(box, expected)
    const file =
      !expected &&
      collapsed &&
      Math.abs(this.controller.startedAt - collapsed.at) < sameClickMs &&
      fileIn(this.app, collapsed.document)
    if (!file) return
    const draft = newInlineDraft(file)
    this.drafts.set(box, draft)
    locate(this.app, file, collapsed.lines).then(
      (location) => {
        const place = { ...draft.place, location }
        if (this.drafts.has(box)) this.drafts.set(box, { ...draft, place })
        this.boxes.move(box, place)
      },
      // Submitting it says why these lines take no comment.
      () => undefined,
    )
  }
}
