import { shallowRef, type Ref } from '@vue/reactivity'
import * as vscode from 'vscode'
import type { App } from '../../app/app'
import type { Commenting } from '../../app/review/commenting'
import { commentableLines, isCode, patchFileOf, type PatchFile } from '../../app/review/patch-file'
import { setContext } from '../../editor/commands'
import { documentOf } from '../../editor/diffs/documents'
import { autorun, onChange, type Disposable } from '../../system/reactive'

/** Read reactively. */
export function fileIn(app: App, document: vscode.TextDocument | undefined): PatchFile | undefined {
  return patchFileOf(app, document && documentOf(document))
}

/** While a box has the keyboard, the active editor may be the box itself. */
export function fileInSight(app: App, active: vscode.TextEditor | undefined): PatchFile | undefined {
  return [active, ...vscode.window.visibleTextEditors].map((editor) => fileIn(app, editor?.document)).find(Boolean)
}

/** Gives the keyboard back to the code of a thread. The editor leaves it nowhere when a box closes. */
export function returnToCode({ uri }: Pick<vscode.CommentThread, 'uri'>): void {
  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input
  const isLeft = input instanceof vscode.TabInputTextDiff && input.original.toString() === uri.toString()
  void vscode.commands.executeCommand(
    isLeft ? 'workbench.action.compareEditor.focusSecondarySide' : 'workbench.action.focusActiveEditorGroup',
  )
}

/** Tells menus and keys about the file in front. */
export function describeActiveFile(app: App, commenting: Commenting): Disposable[] {
  const active = shallowRef(vscode.window.activeTextEditor)
  return [
    vscode.window.onDidChangeActiveTextEditor((editor) => (active.value = editor)),
    autorun(() => {
      const file = fileIn(app, active.value?.document)
      setContext('patchFile', file && (isCode(file) ? file.side : 'other'))
      // A diff's title bar does not see the scheme of its files.
      setContext('patchVersion', typeof file?.document.name === 'object' && isCode(file))
    }),
    onChange(
      () => {
        const file = fileInSight(app, active.value)
        return file !== undefined && commenting.isReviewPending(file)
      },
      (pending) => {
        setContext('reviewPending', pending)
      },
    ),
  ]
}

/** Puts the gutter's + on the lines of a patch's files, as they become or stop being a patch's. */
export function offerCommenting(
  app: App,
  controller: vscode.CommentController,
  documents: Ref<readonly vscode.TextDocument[]>,
): Disposable {
  const answeredFor = new WeakMap<vscode.TextDocument, string | undefined>()
  const provideCommentingRanges = async (document: vscode.TextDocument) => {
    const file = fileIn(app, document)
    answeredFor.set(document, file?.commit)
    const ranges = file ? await commentableLines(app, file) : []
    return ranges.map(({ first, last }) => new vscode.Range(first - 1, 0, last - 1, Number.MAX_SAFE_INTEGER))
  }
  controller.commentingRangeProvider = { provideCommentingRanges }

  // Only assigning the provider makes the editor ask again. That rebuilds every open box, so it waits for a need.
  return autorun(() => {
    const stale = documents.value.filter(
      (document) => fileIn(app, document)?.commit !== answeredFor.get(document) && answeredFor.has(document),
    )
    for (const document of stale) answeredFor.delete(document)
    if (stale.length > 0) controller.commentingRangeProvider = { provideCommentingRanges }
  })
}
