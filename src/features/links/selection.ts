import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { codeOf, committedRange, linesOf } from '../../editor/diffs/code'
import type { LinkedLines } from '../../model/cobs/permalink'
import { Failure } from '../../model/failure'
import type { Repository } from '../../state/repository'

/** The selection in front, as lines of a commit that peers have. */
export async function selectedLines(app: App): Promise<{ repository: Repository; place: LinkedLines }> {
  const editor = vscode.window.activeTextEditor
  const code = editor && codeOf(app, editor.document.uri)
  if (!code) throw new Failure('invalid', 'Select lines in one of a patch’s files first.')
  const { repository, patch, revision, commit, path } = code
  const lines = await committedRange(code, editor.document, linesOf(editor.selection, true))
  return { repository, place: { type: 'lines', commit, path, lines, patch: { id: patch.id, revision: revision.id } } }
}
