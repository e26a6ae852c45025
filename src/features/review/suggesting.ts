import { randomUUID } from 'node:crypto'
import * as vscode from 'vscode'
import type { App } from '../../app/app'
import type { Handler, Handlers } from '../../app/commands/handler'
import { command } from '../../app/commands/handler'
import { codeOf, committedLines, linesOf, locate, type Code } from '../../editor/diffs/code'
import { mention } from '../../editor/notify'
import type { Location } from '../../model/cobs/discussion'
import { patchThreads } from '../../model/cobs/patch'
import { isInline, type Place } from '../../model/drafts/draft'
import { placeKey } from '../../model/drafts/place'
import { Failure } from '../../model/failure'
import { editsOf } from '../../model/review/edits'
import { suggestionFor } from '../../model/review/suggestion'
import { count, sameText, splitLines } from '../../model/text'
import type { InlineThreads } from './inline-threads'

/** The two ways to begin a suggestion: from a selection, and from edits to the working file. */
export function suggestingCommands(app: App, threads: InlineThreads): Handlers {
  const inFront = (lacking: string) => {
    const editor = vscode.window.activeTextEditor
    const code = editor && codeOf(app, editor.document.uri)
    if (code?.side !== 'new' || !editor) throw new Failure('invalid', lacking)
    return { editor, code }
  }
  const draft = ({ repository, patch, revision }: Code, location: Location, text: string, pending: boolean) => {
    const place: Place = { type: 'inline', revision: revision.id, location, pending, box: randomUUID() }
    app.drafts.save(repository.refOf(patch), place, { text })
    return place
  }
  const isSuggested = ({ repository, patch }: Code, { commit, path, lines }: Location, text: string) =>
    [
      ...patchThreads(patch).map(({ root }) => root),
      ...app.drafts
        .of(repository.refOf(patch))
        .filter(isInline)
        .map(({ place, content }) => ({ location: place.location, body: content.text })),
    ].some(
      ({ location: other, body }) =>
        other?.commit === commit &&
        sameText(other.path, path) &&
        other.lines?.first === lines?.first &&
        other.lines?.last === lines?.last &&
        body.normalize().includes(text.normalize()),
    )

  return {
    suggestChange: command('suggest a change', async () => {
      const { editor, code } = inFront('Select lines on the changed side of a patch first.')
      const lines = linesOf(editor.selection, true)
      const selected = splitLines(editor.document.getText()).slice(lines.first - 1, lines.last)
      const place = draft(code, await locate(code, editor.document, lines), suggestionFor(selected.join('\n')), false)
      await threads.sync()
      const here = threads.all.filter(({ widget }) => widget.uri.toString() === editor.document.uri.toString())
      const comment = here.flatMap((thread) => thread.shown).find((shown) => placeKey(shown.place) === placeKey(place))
      comment?.thread.setEditing(comment, true)
    }),
    suggestEdits: command('suggest your edits', async () => {
      const { editor, code } = inFront('Edit a file of the checked-out patch first.')
      const { repository, commit, path } = code
      const committed = await committedLines(repository, commit, path)
      if (!committed?.some(Boolean)) throw new Failure('invalid', 'The patch has no lines of this file to replace.')
      const selected = editor.selection.isEmpty ? undefined : linesOf(editor.selection, true)
      const edits = editsOf(committed, splitLines(editor.document.getText())).filter(
        ({ edited }) => !selected || (edited.first <= selected.last && selected.first <= edited.last),
      )
      if (edits.length === 0 || editor.document.uri.scheme !== 'file')
        throw new Failure('invalid', `You have made no edit to ${selected ? 'the selected lines' : 'this file'}.`)
      const fresh = edits
        .map(({ lines, replacement }) => ({
          location: { commit, path, side: 'new', lines } as const,
          text: suggestionFor(replacement.length > 0 ? replacement.join('\n') : undefined),
        }))
        .filter(({ location, text }) => !isSuggested(code, location, text))
      for (const { location, text } of fresh) draft(code, location, text, true)
      mention(
        fresh.length > 0
          ? `Added ${count(fresh.length, 'suggestion')} to your review. Your edits stay in the file.`
          : 'These edits are suggested already.',
      )
    }),
  }
}
