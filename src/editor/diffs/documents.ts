import { shallowRef } from '@vue/reactivity'
import * as vscode from 'vscode'
import type { Documents, OpenDocument } from '../../app/diffs/documents'
import type { CobRef } from '../../model/cobs/cob'
import type { LineRange } from '../../model/cobs/discussion'
import type { Stretch } from '../../model/review/suggestion'
import { splitLines } from '../../model/text'
import { openVersion } from './open'
import { patchTabs } from './tabs'
import { nameOf } from './uris'

/** Undefined for a document that is neither a file nor one of our versions. */
export function documentOf(document: vscode.TextDocument): OpenDocument | undefined {
  const name = nameOf(document.uri)
  return name === undefined ? undefined : { name, lines: () => splitLines(document.getText()) }
}

/** A selection that ends at the start of a line does not include that line. */
export function linesOf({ start, end }: vscode.Range): LineRange {
  const stopsShort = end.character === 0 && end.line > start.line
  return { first: start.line + 1, last: stopsShort ? end.line : end.line + 1 }
}

function editFor(document: vscode.TextDocument, { start, length }: Stretch, lines: readonly string[]): vscode.TextEdit {
  const text = lines.join('\n')
  if (length === 0) {
    const isPastEnd = start >= document.lineCount
    return vscode.TextEdit.insert(new vscode.Position(start, 0), isPastEnd ? `\n${text}` : `${text}\n`)
  }
  const last = document.lineAt(start + length - 1)
  const { end } = lines.length === 0 ? last.rangeIncludingLineBreak : last.range
  return vscode.TextEdit.replace(new vscode.Range(new vscode.Position(start, 0), end), text)
}

/** It listens to the window for as long as the extension runs. */
export function editorDocuments(pageInFront: () => CobRef | undefined): Documents {
  const active = shallowRef(vscode.window.activeTextEditor)
  vscode.window.onDidChangeActiveTextEditor((editor) => (active.value = editor))
  return {
    ...patchTabs(pageInFront),
    showVersion: openVersion,
    readLines: async (file) => splitLines((await vscode.workspace.openTextDocument(vscode.Uri.file(file))).getText()),
    async replaceLines(file, stretch, lines, { show = true } = {}) {
      const document = await vscode.workspace.openTextDocument(vscode.Uri.file(file))
      const edit = new vscode.WorkspaceEdit()
      edit.set(document.uri, [editFor(document, stretch, lines)])
      if (!(await vscode.workspace.applyEdit(edit))) return false
      const selection = new vscode.Range(stretch.start, 0, stretch.start, 0)
      if (show) await vscode.window.showTextDocument(document, { selection })
      return true
    },
    selection() {
      const editor = active.value
      const document = editor && documentOf(editor.document)
      return document && { document, lines: linesOf(editor.selection), isEmpty: editor.selection.isEmpty }
    },
  }
}
