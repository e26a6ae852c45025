import { describeLocation } from '../../model/cobs/discussion'
import { Failure } from '../../model/failure'
import { fenced } from '../../model/text'
import type { App } from '../app'
import type { DocumentName } from '../diffs/documents'
import { copyHolding, pathIn } from '../diffs/working-file'
import { newIssueOwner } from '../page/new-issue-source'

const todo = /\b(?:TODO|FIXME|HACK|XXX)\b(?:\([^)]*\))?[:\s-]*(.*)/
/** A TODO alone says little about the code it is on. */
const linesAfterTodo = 4

export function offersIssue({ workspace }: App, file: string, line: string): boolean {
  return todo.test(line) && copyHolding(workspace.copies.value ?? [], file)?.head.value?.remote !== undefined
}

async function sourceOf({ workspace, ui, isTrusted }: App, name: DocumentName) {
  const elsewhere = new Failure('invalid', 'The file is not in a Radicle repository.')
  if (typeof name !== 'string') {
    if (name.rid === undefined) throw elsewhere
    return { rid: name.rid, path: name.path, commit: name.commit, edited: false }
  }
  const copy = copyHolding(workspace.copies.value ?? [], name)
  const { remote, commit } = copy?.head.value ?? {}
  if (!copy || !remote) throw elsewhere
  const path = pathIn(copy.root, name)
  // `git status` runs the repository's filters.
  const status = isTrusted() ? await copy.git.text(['--literal-pathspecs', 'status', '--porcelain', '--', path]) : ''
  return { rid: remote.rid, path, commit, edited: ui.unsavedFiles(name).length > 0 || status !== '' }
}

/** Adds the selection, or the line at the cursor, to the draft of a new issue, and shows that. */
export async function draftIssueFromCode(app: App, language: string | undefined): Promise<void> {
  const selection = app.ui.selection()
  if (!selection) throw new Failure('invalid', 'Select some code in a Radicle repository first.')
  const [text, lines] = [selection.document.lines(), { ...selection.lines }]
  const { rid, path, commit, edited } = await sourceOf(app, selection.document.name)
  const title = todo.exec(text[lines.first - 1] ?? '')?.[1]?.replace(/\s*(\*\/|-->)\s*$/, '')
  if (title !== undefined && selection.isEmpty) lines.last = Math.min(text.length, lines.last + linesAfterTodo)
  const code = text
    .slice(lines.first - 1, lines.last)
    .join('\n')
    .trimEnd()
  const at = commit === undefined ? '' : ` at ${commit}${edited ? ', with local edits' : ''}`
  const quote = `\`${describeLocation({ path, lines })}\`${at}:\n\n${fenced(code, language)}\n`

  const owner = newIssueOwner(rid)
  const before = app.drafts.get(owner, { type: 'new' })?.content
  const kept = before?.title === '' ? undefined : before?.title
  app.drafts.save(
    owner,
    { type: 'new' },
    { ...before, title: kept ?? title ?? '', text: before?.text ? `${before.text}\n\n${quote}` : quote },
  )
  app.ui.showPage({ type: 'new-issue', rid })
}
