import { commentsOf, type Location } from '../../model/cobs/discussion'
import { patchThreads } from '../../model/cobs/patch'
import { isInline, type Place } from '../../model/drafts/draft'
import { Failure } from '../../model/failure'
import { editsOf } from '../../model/review/edits'
import { findSuggestions, judgeSuggestions, suggestionFor, type Suggestion } from '../../model/review/suggestion'
import { sameText, truncate } from '../../model/text'
import type { App } from '../app'
import { committedLines } from '../diffs/committed-lines'
import { requirePatch } from '../diffs/diff-ref'
import { fileOf } from '../page/suggestions'
import { newInlineDraft } from '../review/boxes'
import { locate, patchLines, requireOwnLines, requireSelection, type PatchFile } from '../review/patch-file'
import type { PostIds } from './threads'

function selectedOnNewSide(app: App, lacking: string) {
  const selection = requireSelection(app, lacking)
  if (selection.file.side !== 'new') throw new Failure('invalid', lacking)
  return selection
}

function saveDraft(app: App, file: PatchFile, location: Location, text: string, pending: boolean): Place {
  const { owner, place } = newInlineDraft(file, location, pending)
  app.drafts.save(owner, place, { text })
  return place
}

function isSuggested(app: App, { repository, patch }: PatchFile, { commit, path, lines }: Location, text: string) {
  const drafts = app.drafts.of(repository.refOf(patch)).filter(isInline)
  return [
    ...patchThreads(patch).map(({ root }) => root),
    ...drafts.map(({ place, content }) => ({ location: place.location, body: content.text })),
  ].some(
    ({ location: other, body }) =>
      other?.commit === commit &&
      sameText(other.path, path) &&
      other.lines?.first === lines?.first &&
      other.lines?.last === lines?.last &&
      body.normalize().includes(text.normalize()),
  )
}

/** Begins a suggestion that holds the selected lines as they are. Gives the place of its draft. */
export async function suggestChange(app: App): Promise<Place> {
  const { file, lines } = selectedOnNewSide(app, 'Select lines on the changed side of a patch first.')
  const selected = file.document.lines().slice(lines.first - 1, lines.last)
  return saveDraft(app, file, await locate(app, file, lines), suggestionFor(selected.join('\n')), false)
}

/** Adds to the review each edit of the working file in front, or of its selection. Gives how many were new. */
export async function suggestEdits(app: App): Promise<number> {
  const { file, lines: selected, isEmpty } = selectedOnNewSide(app, 'Edit a file of the checked-out patch first.')
  const { commit, path, document } = file
  await requireOwnLines(file)
  const committed = await patchLines(app, file)
  if (!committed?.some(Boolean)) throw new Failure('invalid', 'The patch has no lines of this file to replace.')
  const edits = editsOf(committed, document.lines()).filter(
    ({ edited }) => isEmpty || (edited.first <= selected.last && selected.first <= edited.last),
  )
  if (edits.length === 0 || typeof document.name !== 'string')
    throw new Failure('invalid', `You have made no edit to ${isEmpty ? 'this file' : 'the selected lines'}.`)
  const fresh = edits
    .map(({ lines, replacement }) => ({
      location: { commit, path, side: 'new', lines } as const,
      text: suggestionFor(replacement.length > 0 ? replacement.join('\n') : undefined),
    }))
    .filter(({ location, text }) => !isSuggested(app, file, location, text))
  for (const { location, text } of fresh) saveDraft(app, file, location, text, true)
  return fresh.length
}

function chooseSuggestion({ ui }: App, suggestions: readonly Suggestion[]): Promise<number> {
  const choices = suggestions.map(({ lines }, value) => ({
    value,
    label: `Suggested change ${value + 1}`,
    description: truncate(lines.join(' '), 100) || 'Deletes the lines',
  }))
  return ui.choose('Which suggestion?', choices)
}

/** Puts one of a comment's suggestions into the working file, as one edit that Undo takes back. */
export async function applySuggestion(app: App, ids: PostIds, which?: number): Promise<void> {
  const { ui } = app
  const { repository, patch } = requirePatch(app, ids)
  const thread = patchThreads(patch).find((found) => commentsOf(found).some(({ id }) => id === ids.post))
  const suggestions = findSuggestions((thread && commentsOf(thread).find(({ id }) => id === ids.post)?.body) ?? '')
  const index = which ?? (suggestions.length > 1 ? await chooseSuggestion(app, suggestions) : 0)
  const [suggestion, file] = [suggestions[index], thread && (await fileOf(repository, patch, thread))]
  if (!suggestion || !file) throw new Failure('invalid', 'The comment suggests no change to the patch’s lines.')
  if (!repository.checkouts.byPatch.value.has(patch.id)) {
    ui.warn('Check the patch out first, then apply the suggestion.', {
      'Check Out Patch Branch': () => ui.execute('checkoutPatch', repository.refOf(patch)),
    })
    return
  }

  const changed = new Failure('invalid', 'The lines have changed since the suggestion was made, so it no longer fits.')
  if (file.working === undefined) throw changed
  const original = (await committedLines(ui, repository, file.origin.commit, file.origin.path)) ?? []
  const { states, stretch } = judgeSuggestions(original, file.range, suggestions, await ui.readLines(file.working))
  if (!stretch) throw changed
  if (states[index] === 'applied') ui.inform('This suggestion has been applied already.')
  else if (!(await ui.replaceLines(file.working, stretch, suggestion.lines))) throw changed
}
