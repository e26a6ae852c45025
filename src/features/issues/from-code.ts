import { relative, sep } from 'node:path'
import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { newIssueOwner } from '../../app/page/new-issue-source'
import { linesOf } from '../../editor/diffs/code'
import { addressOf } from '../../editor/diffs/uris'
import { copyHolding } from '../../editor/diffs/working-file'
import { describeLocation } from '../../model/cobs/discussion'
import { Failure } from '../../model/failure'
import { fenced } from '../../model/text'

const todo = /\b(?:TODO|FIXME|HACK|XXX)\b(?:\([^)]*\))?[:\s-]*(.*)/
/** A TODO alone says little about the code it is on. */
const linesAfterTodo = 4

async function sourceOf({ workspace }: App, document: vscode.TextDocument) {
  const address = addressOf(document.uri)
  if (address?.rid !== undefined) return { rid: address.rid, path: address.path, commit: address.commit, edited: false }
  const copy = copyHolding(workspace.copies.value ?? [], document.uri)
  const { remote, commit } = copy?.head.value ?? {}
  if (!copy || !remote) throw new Failure('invalid', 'The file is not in a Radicle repository.')
  const path = relative(copy.root, document.uri.fsPath).split(sep).join('/')
  // `git status` runs the repository's filters.
  const status = vscode.workspace.isTrusted
    ? await copy.git.text(['--literal-pathspecs', 'status', '--porcelain', '--', path])
    : ''
  const edited = document.isDirty || status !== ''
  return { rid: remote.rid, path, commit, edited }
}

/** Adds the selection, or the line at the cursor, to the draft of a new issue. Gives the repository's id. */
export async function draftIssueFromCode(app: App): Promise<string> {
  const editor = vscode.window.activeTextEditor
  if (!editor) throw new Failure('invalid', 'Select some code first.')
  const { document, selection } = editor
  const { rid, path, commit, edited } = await sourceOf(app, document)
  const lines = linesOf(selection, true)
  const title = todo.exec(document.lineAt(lines.first - 1).text)?.[1]?.replace(/\s*(\*\/|-->)\s*$/, '')
  if (title !== undefined && selection.isEmpty) lines.last = Math.min(document.lineCount, lines.last + linesAfterTodo)
  const code = document.getText(new vscode.Range(lines.first - 1, 0, lines.last - 1, Number.MAX_SAFE_INTEGER)).trimEnd()
  const at = commit === undefined ? '' : ` at ${commit}${edited ? ', with local edits' : ''}`
  const quote = `\`${describeLocation({ path, lines })}\`${at}:\n\n${fenced(code.replaceAll('\r\n', '\n'), document.languageId)}\n`

  const owner = newIssueOwner(rid)
  const before = app.drafts.get(owner, { type: 'new' })?.content
  const kept = before?.title === '' ? undefined : before?.title
  app.drafts.save(
    owner,
    { type: 'new' },
    { ...before, title: kept ?? title ?? '', text: before?.text ? `${before.text}\n\n${quote}` : quote },
  )
  return rid
}

export function todoActions({ workspace }: App): vscode.Disposable {
  const provideCodeActions = (document: vscode.TextDocument, range: vscode.Range) => {
    const inRepository = copyHolding(workspace.copies.value ?? [], document.uri)?.head.value?.remote
    if (!inRepository || !todo.test(document.lineAt(range.start.line).text)) return []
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
