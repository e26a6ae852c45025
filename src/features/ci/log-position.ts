import * as vscode from 'vscode'
import type { LogView } from '../../logs/transcript'

export function editorsOf(uri: vscode.Uri): vscode.TextEditor[] {
  return vscode.window.visibleTextEditors.filter(({ document }) => document.uri.toString() === uri.toString())
}

/** Puts the cursor on a row, and folds the sections that do not hold it. */
export async function revealRow(editor: vscode.TextEditor, view: LogView, row: number | undefined): Promise<void> {
  const position = new vscode.Position(row ?? 0, 0)
  editor.selection = new vscode.Selection(position, position)
  const others = view.sections.filter(({ first, last }) => row === undefined || row < first || row > last)
  // The command acts on whichever editor has the keyboard.
  if (others.length > 0 && vscode.window.activeTextEditor === editor) {
    const selectionLines = others.map(({ first }) => first)
    await vscode.commands.executeCommand('editor.fold', { selectionLines, levels: 1, direction: 'down' })
  }
  editor.revealRange(new vscode.Range(position, position), vscode.TextEditorRevealType.InCenterIfOutsideViewport)
}

/** Scrolls along with a growing log, unless the reader has scrolled up. */
export function keepAtEnd(document: vscode.TextDocument, linesBefore: number): void {
  for (const editor of editorsOf(document.uri)) {
    if ((editor.visibleRanges.at(-1)?.end.line ?? 0) >= linesBefore - 2)
      editor.revealRange(document.lineAt(document.lineCount - 1).range)
  }
}
