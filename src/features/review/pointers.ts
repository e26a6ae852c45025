import * as vscode from 'vscode'
import type { Pointer } from '../../app/review/old-side'
import { rangeOf } from '../../editor/diffs/open'
import { fileScheme, fileUri } from '../../editor/diffs/uris'
import { disposeAll, type Disposable } from '../../system/reactive'

/** Shows pointers as inlay hints. They are there in any width, since the editor does not tell when a diff is inline. */
export class Pointers {
  private byDocument = new Map<string, Pointer[]>()
  private readonly changed = new vscode.EventEmitter<void>()
  private readonly parts: Disposable[]

  constructor() {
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
    return (this.byDocument.get(document.uri.toString()) ?? []).flatMap(({ address, lines, line, label }) => {
      const { end } = document.lineAt(Math.min(line, document.lineCount) - 1).range
      if (end.line < range.start.line || end.line > range.end.line) return []
      // Not a command, which fails if it is clicked while the editor is asking for the hints again.
      const location = new vscode.Location(fileUri(address, address), rangeOf(lines ?? { first: 1, last: 1 }))
      const part = Object.assign(new vscode.InlayHintLabelPart(label), { location, tooltip: label })
      return Object.assign(new vscode.InlayHint(end, [part]), { paddingLeft: true })
    })
  }
}
