import * as vscode from 'vscode'
import { nativePlanFile } from '../../model/ci/test-result'
import type { Disposable } from '../../system/reactive'

/** Underlines the mistakes in each open `.radicle/native.yaml`, as it is typed. */
export function planProblems(): Disposable[] {
  const collection = vscode.languages.createDiagnosticCollection()
  const check = async (document: vscode.TextDocument) => {
    if (document.uri.scheme !== 'file' || !document.uri.path.endsWith(`/${nativePlanFile}`)) return
    const { readNativePlan } = await import('../../model/ci/yaml-files.lazy')
    if (document.isClosed) return
    const problems = readNativePlan(document.getText()).mistakes.map(({ start, end, message, isWarning }) => {
      const range = new vscode.Range(document.positionAt(start), document.positionAt(end))
      const severity = vscode.DiagnosticSeverity[isWarning ? 'Warning' : 'Error']
      return Object.assign(new vscode.Diagnostic(range, message, severity), { source: 'Radicle' })
    })
    collection.set(document.uri, problems)
  }
  for (const document of vscode.workspace.textDocuments) void check(document)
  return [
    collection,
    vscode.workspace.onDidOpenTextDocument(check),
    vscode.workspace.onDidChangeTextDocument(({ document }) => check(document)),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => {
      collection.delete(uri)
    }),
  ]
}
