import type { Ref } from '@vue/reactivity'
import * as vscode from 'vscode'
import type { App } from '../../editor/app'
import { autorun, type Disposable } from '../../system/reactive'
import { codeOf } from './code'

/** Puts the gutter's + on every line of a patch's files, as they become or stop being a patch's. */
export function offerCommenting(
  app: App,
  controller: vscode.CommentController,
  documents: Ref<readonly vscode.TextDocument[]>,
): Disposable {
  const answeredFor = new WeakMap<vscode.TextDocument, string | undefined>()
  const provideCommentingRanges = async (document: vscode.TextDocument) => {
    const code = codeOf(app, document.uri)
    answeredFor.set(document, code?.commit)
    const inPatch =
      code && (code.exact || (await code.repository.diffs.version(code.commit, code.path).catch(() => undefined)))
    return inPatch ? [new vscode.Range(0, 0, document.lineCount - 1, Number.MAX_SAFE_INTEGER)] : []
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
