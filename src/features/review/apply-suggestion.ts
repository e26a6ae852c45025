import { realpath } from 'node:fs/promises'
import { join } from 'node:path'
import * as vscode from 'vscode'
import { carry } from '../../compare/placement'
import { execute } from '../../editor/commands'
import { warn } from '../../editor/notify'
import { lineFollower } from '../../model/anchors'
import { isSafePath } from '../../model/change'
import { commentsOf } from '../../model/discussion'
import { Failure } from '../../model/failure'
import { latestRevision, patchThreads, type Patch } from '../../model/patch'
import { findSuggestion } from '../../model/suggestion'
import { splitLines } from '../../model/text'
import type { Repository } from '../../state/repository'
import { committedLines } from './code'

/** Puts a comment's suggestion into the working file, as one edit that Undo takes back. */
export async function applySuggestion(repository: Repository, patch: Patch, post: string): Promise<void> {
  const thread = patchThreads(patch).find((found) => commentsOf(found).some(({ id }) => id === post))
  const suggestion = thread && findSuggestion(commentsOf(thread).find(({ id }) => id === post)?.body ?? '')
  const location = thread?.root.location
  if (!suggestion || !location?.lines || location.side !== 'new')
    throw new Failure('invalid', 'The comment suggests no change to the patch’s lines.')
  const copy = repository.checkouts.byPatch.value.get(patch.id)
  if (!copy) {
    warn('Check the patch out first, then apply the suggestion.', {
      'Check Out Patch Branch': () => execute('checkoutPatch', repository.refOf(patch)),
    })
    return
  }

  const changed = new Failure('invalid', 'The lines have changed since the suggestion was made.')
  const { head } =
    patch.revisions.findLast((revision) => revision.head === copy.head.value?.commit) ?? latestRevision(patch)
  const origin = { commit: location.commit, path: await repository.diffs.actualPath(location.commit, location.path) }
  const path = (await carry(repository.diffs, origin, head))?.path
  if (path === undefined || !isSafePath(path)) throw changed
  // A patch can make the path a link to somewhere else.
  const [real, root] = await Promise.all([realpath(join(copy.root, path)).catch(() => undefined), realpath(copy.root)])
  if (real !== join(root, path)) throw changed

  const document = await vscode.workspace.openTextDocument(vscode.Uri.file(join(copy.root, path)))
  const original = await committedLines(repository, origin.commit, origin.path)
  const lines = original && lineFollower(original, splitLines(document.getText()))(location.lines)
  if (!lines) throw changed
  const last = document.lineAt(lines.last - 1)
  const range = new vscode.Range(
    new vscode.Position(lines.first - 1, 0),
    (suggestion.lines.length === 0 ? last.rangeIncludingLineBreak : last.range).end,
  )
  const edit = new vscode.WorkspaceEdit()
  edit.replace(document.uri, range, suggestion.lines.join('\n'))
  if (!(await vscode.workspace.applyEdit(edit))) throw changed
  await vscode.window.showTextDocument(document, { selection: new vscode.Range(range.start, range.start) })
}
