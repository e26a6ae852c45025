import * as vscode from 'vscode'
import type { ProblemsView, ShownProblem } from '../../app/ci/run-problems'
import { uriOf } from '../../editor/diffs/source-places'

function diagnostic({ line, column, endColumn, message, severity, source }: ShownProblem): vscode.Diagnostic {
  const range = new vscode.Range(line - 1, column - 1, line - 1, endColumn - 1)
  const level = vscode.DiagnosticSeverity[severity === 'error' ? 'Error' : 'Warning']
  return Object.assign(new vscode.Diagnostic(range, message, level), { source })
}

/** One run's share of the Problems view. */
export function problemsView(): ProblemsView {
  const collection = vscode.languages.createDiagnosticCollection()
  return {
    show(files) {
      collection.clear()
      collection.set(files.map(({ file, problems }) => [uriOf(file), problems.map(diagnostic)] as const))
    },
    dispose() {
      collection.dispose()
    },
  }
}
