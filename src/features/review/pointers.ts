import * as vscode from 'vscode'
import type { App } from '../../app/app'
import type { Pointer } from '../../app/review/old-side'
import { fileScheme } from '../../editor/diffs/uris'
import { disposeAll, type Disposable } from '../../system/reactive'
import { fileIn } from './patch-documents'

/** Shows pointers as inlay hints. They are there in any width, since the editor does not tell when a diff is inline. */
export class Pointers {
  private byDocument = new Map<string, Pointer[]>()
  private readonly changed = new vscode.EventEmitter<void>()
  private readonly parts: Disposable[]

  constructor(private readonly app: App) {
    const provider = {
      onDidChangeInlayHints: this.changed.event,
      provideInlayHints: (document: vscode.TextDocument, range: vscode.Range) => this.hintsIn(document, range),
    }
    const selector = [{ scheme: fileScheme }, { scheme: 'file' }]
    this.parts = [this.changed, vscode.languages.registerInlayHintsProvider(selector, provider)]
  }

  /** By the address of a document. */
  show(byDocument: Map<string, Pointer[]>): void {
    if (JSON.stringify([...byDocument]) === JSON.stringify([...this.byDocument])) return
    this.byDocument = byDocument
    this.changed.fire()
  }

  dispose(): void {
    disposeAll(this.parts)
  }

  private hintsIn(document: vscode.TextDocument, range: vscode.Range): vscode.InlayHint[] {
    const pointers = this.byDocument.get(document.uri.toString())
    const file = pointers && fileIn(this.app, document)
    if (!file) return []
    return pointers.flatMap(({ key, line, label }) => {
      const { end } = document.lineAt(Math.min(line, document.lineCount) - 1).range
      if (end.line < range.start.line || end.line > range.end.line) return []
      const operand = { ...file.repository.refOf(file.patch), post: key }
      const command = { command: 'radicle.openThread', title: 'Open Thread', arguments: [operand] }
      const part = Object.assign(new vscode.InlayHintLabelPart(label), { command, tooltip: label })
      return Object.assign(new vscode.InlayHint(end, [part]), { paddingLeft: true })
    })
  }
}
