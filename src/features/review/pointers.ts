import * as vscode from 'vscode'
import type { Pointer } from '../../app/review/old-side'
import { execute } from '../../editor/commands'
import { fileScheme } from '../../editor/diffs/uris'
import { disposeAll, type Disposable } from '../../system/reactive'

/** Each thread has its own, since a hint's command with arguments fails while the editor asks for the hints again. */
const commandFor = ({ thread }: Pointer) => `_radicle.openThread.${thread.post}`

/** Shows pointers as inlay hints. They are there in any width, since the editor does not tell when a diff is inline. */
export class Pointers {
  private byDocument = new Map<string, Pointer[]>()
  private readonly commands = new Map<string, Disposable>()
  private readonly changed = new vscode.EventEmitter<void>()
  private readonly provider = vscode.languages.registerInlayHintsProvider(
    [{ scheme: fileScheme }, { scheme: 'file' }],
    {
      onDidChangeInlayHints: this.changed.event,
      provideInlayHints: (document, range) => this.hintsIn(document, range),
    },
  )

  /** By the address of a document. */
  show(byDocument: Map<string, Pointer[]>): void {
    if (JSON.stringify([...byDocument]) === JSON.stringify([...this.byDocument])) return
    this.byDocument = byDocument
    for (const pointer of [...byDocument.values()].flat()) {
      const [id, open] = [commandFor(pointer), () => execute('openThread', pointer.thread)]
      if (!this.commands.has(id)) this.commands.set(id, vscode.commands.registerCommand(id, open))
    }
    this.changed.fire()
  }

  dispose(): void {
    disposeAll([this.provider, this.changed, ...this.commands.values()])
  }

  private hintsIn(document: vscode.TextDocument, range: vscode.Range): vscode.InlayHint[] {
    return (this.byDocument.get(document.uri.toString()) ?? []).flatMap((pointer) => {
      const { line, label } = pointer
      const { end } = document.lineAt(Math.min(line, document.lineCount) - 1).range
      if (end.line < range.start.line || end.line > range.end.line) return []
      const command = { command: commandFor(pointer), title: 'Open Thread' }
      const part = Object.assign(new vscode.InlayHintLabelPart(label), { command, tooltip: label })
      return Object.assign(new vscode.InlayHint(end, [part]), { paddingLeft: true })
    })
  }
}
