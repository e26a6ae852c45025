import * as vscode from 'vscode'
import { fileOf } from '../../app/page/suggestions'
import { choose } from '../../editor/ask'
import { execute } from '../../editor/commands'
import { committedLines } from '../../editor/diffs/code'
import { inform, warn } from '../../editor/notify'
import { commentsOf } from '../../model/cobs/discussion'
import { patchThreads, type Patch } from '../../model/cobs/patch'
import { Failure } from '../../model/failure'
import { findSuggestions, judgeSuggestions, type Stretch, type Suggestion } from '../../model/review/suggestion'
import { splitLines, truncate } from '../../model/text'
import type { Repository } from '../../state/repository'

function chooseSuggestion(suggestions: readonly Suggestion[]): Promise<number> {
  const choices = suggestions.map(({ lines }, value) => ({
    value,
    label: `Suggested change ${value + 1}`,
    description: truncate(lines.join(' '), 100) || 'Deletes the lines',
  }))
  return choose('Which suggestion?', choices)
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

/** Puts one of a comment's suggestions into the working file, as one edit that Undo takes back. */
export async function applySuggestion(
  repository: Repository,
  patch: Patch,
  post: string,
  which?: number,
): Promise<void> {
  const thread = patchThreads(patch).find((found) => commentsOf(found).some(({ id }) => id === post))
  const suggestions = findSuggestions((thread && commentsOf(thread).find(({ id }) => id === post)?.body) ?? '')
  const index = which ?? (suggestions.length > 1 ? await chooseSuggestion(suggestions) : 0)
  const [suggestion, file] = [suggestions[index], thread && (await fileOf(repository, patch, thread))]
  if (!suggestion || !file) throw new Failure('invalid', 'The comment suggests no change to the patch’s lines.')
  if (!repository.checkouts.byPatch.value.has(patch.id)) {
    warn('Check the patch out first, then apply the suggestion.', {
      'Check Out Patch Branch': () => execute('checkoutPatch', repository.refOf(patch)),
    })
    return
  }

  const changed = new Failure('invalid', 'The lines have changed since the suggestion was made, so it no longer fits.')
  if (!file.working) throw changed
  const document = await vscode.workspace.openTextDocument(file.working)
  const original = (await committedLines(repository, file.origin.commit, file.origin.path)) ?? []
  const { states, stretch } = judgeSuggestions(original, file.range, suggestions, splitLines(document.getText()))
  if (!stretch) throw changed
  if (states[index] === 'applied') {
    inform('This suggestion has been applied already.')
    return
  }
  const edit = new vscode.WorkspaceEdit()
  edit.set(document.uri, [editFor(document, stretch, suggestion.lines)])
  if (!(await vscode.workspace.applyEdit(edit))) throw changed
  await vscode.window.showTextDocument(document, { selection: new vscode.Range(stretch.start, 0, stretch.start, 0) })
}
