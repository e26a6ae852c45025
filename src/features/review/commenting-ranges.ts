import type { Ref } from '@vue/reactivity'
import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { codeOf, committedLines, type Code } from '../../editor/diffs/code'
import type { LineRange } from '../../model/cobs/discussion'
import { keptLines } from '../../model/review/anchors'
import { withoutPhantomLine } from '../../model/review/edits'
import { splitLines } from '../../model/text'
import { autorun, type Disposable } from '../../system/reactive'

/** The lines that a comment can name: those that the patch's version of the file has. */
async function commentableLines(code: Code, document: vscode.TextDocument): Promise<LineRange[]> {
  const shown = withoutPhantomLine(splitLines(document.getText()))
  if (code.exact) return shown.length > 0 ? [{ first: 1, last: shown.length }] : []
  const committed = await committedLines(code.repository, code.commit, code.path).catch(() => undefined)
  return keptLines(withoutPhantomLine(committed ?? []), shown)
}

/** Puts the gutter's + on the lines of a patch's files, as they become or stop being a patch's. */
export function offerCommenting(
  app: App,
  controller: vscode.CommentController,
  documents: Ref<readonly vscode.TextDocument[]>,
): Disposable {
  const answeredFor = new WeakMap<vscode.TextDocument, string | undefined>()
  const provideCommentingRanges = async (document: vscode.TextDocument) => {
    const code = codeOf(app, document.uri)
    answeredFor.set(document, code?.commit)
    const ranges = code ? await commentableLines(code, document) : []
    return ranges.map(({ first, last }) => new vscode.Range(first - 1, 0, last - 1, Number.MAX_SAFE_INTEGER))
  }
  controller.commentingRangeProvider = { provideCommentingRanges }

  // Only assigning the provider makes the editor ask again. That rebuilds every open box, so it waits for a need.
  return autorun(() => {
    const stale = documents.value.filter(
      (document) => codeOf(app, document.uri)?.commit !== answeredFor.get(document) && answeredFor.has(document),
    )
    for (const document of stale) answeredFor.delete(document)
    if (stale.length > 0) controller.commentingRangeProvider = { provideCommentingRanges }
  })
}
