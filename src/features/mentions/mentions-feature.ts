import * as vscode from 'vscode'
import { patchFileOf } from '../../app/review/patch-file'
import { peopleToMention } from '../../app/review/people-to-mention'
import type { EditorApp, Feature } from '../../editor/app'
import { documentOf } from '../../editor/diffs/documents'
import { mentionBeingTyped } from '../../model/cobs/mentions'

/** Completes a name after `@` in the comment boxes of a diff. */
export function mentionsFeature(app: EditorApp): Feature {
  const patchInSight = () =>
    app.ui.tabInFront() ??
    vscode.window.visibleTextEditors.flatMap(({ document }) => {
      const file = patchFileOf(app, documentOf(document))
      return file ? file.repository.refOf(file.patch) : []
    })[0]
  const provideCompletionItems = (document: vscode.TextDocument, position: vscode.Position) => {
    const typed = mentionBeingTyped(document.lineAt(position).text.slice(0, position.character))
    const patch = typed !== undefined && document.uri.authority === 'radicle' ? patchInSight() : undefined
    const repository = patch && app.workspace.find(patch.rid)
    if (typed === undefined || !repository) return undefined
    const range = new vscode.Range(position.translate(0, -typed.length), position)
    const items = peopleToMention(repository, { ...patch, kind: 'patch' }, typed).map(({ name, text }, at) => ({
      ...{ label: name, kind: vscode.CompletionItemKind.User, range },
      ...{ insertText: `${text} `, filterText: typed, sortText: String(at) },
    }))
    return new vscode.CompletionList(items, true)
  }
  return {
    parts: [vscode.languages.registerCompletionItemProvider({ scheme: 'comment' }, { provideCompletionItems }, '@')],
  }
}
