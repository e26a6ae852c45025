import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { command } from '../../app/commands/handler'
import { issueFilterHandlers } from '../../app/handlers/issues'
import { issueList } from '../../app/lists/issue-rows'
import { draftIssueFromCode, offersIssue } from '../../app/tasks/issue-from-code'
import type { Feature } from '../../editor/app'
import { listView } from '../../editor/list-view'
import { onChange } from '../../system/reactive'

function todoActions(app: App): vscode.Disposable {
  const provideCodeActions = (document: vscode.TextDocument, range: vscode.Range) => {
    if (!offersIssue(app, document.uri.fsPath, document.lineAt(range.start.line).text)) return []
    const action = new vscode.CodeAction('Open a Radicle Issue', vscode.CodeActionKind.QuickFix)
    action.command = { command: 'radicle.createIssueFromCode', title: action.title }
    return [action]
  }
  return vscode.languages.registerCodeActionsProvider(
    { scheme: 'file' },
    { provideCodeActions },
    { providedCodeActionKinds: [vscode.CodeActionKind.QuickFix] },
  )
}

export function issuesFeature(app: App): Feature {
  const list = issueList(app)
  const { tree, parts } = listView(app, list)
  return {
    parts: [
      ...parts,
      todoActions(app),
      onChange(
        () => tree.visible.value && app.workspace.repositories.value,
        (shown) => void Promise.all((shown || []).map((repository) => repository.reader.loadIssues())),
      ),
    ],
    commands: {
      createIssueFromCode: command('open an issue', () =>
        draftIssueFromCode(app, vscode.window.activeTextEditor?.document.languageId),
      ),
      ...issueFilterHandlers(list),
    },
  }
}
