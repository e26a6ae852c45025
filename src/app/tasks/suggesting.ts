import { randomUUID } from 'node:crypto'
import type { Location } from '../../model/cobs/discussion'
import { patchThreads } from '../../model/cobs/patch'
import { isInline, type Place } from '../../model/drafts/draft'
import { Failure } from '../../model/failure'
import { editsOf } from '../../model/review/edits'
import { suggestionFor, withoutSuggestions } from '../../model/review/suggestion'
import { sameText } from '../../model/text'
import type { App } from '../app'
import { newInlineDraft } from '../review/boxes'
import { locate, patchLines, requireOwnLines, requireSelection, type PatchFile } from '../review/patch-file'

/** Begins the box of a draft that was made from an edit. Only such a draft gives way to a later edit of its lines. */
const fromEdit = 'edit-'

function selectedOnNewSide(app: App, lacking: string) {
  const selection = requireSelection(app, lacking)
  if (selection.file.side !== 'new') throw new Failure('invalid', lacking)
  return selection
}

/** Takes the place of what earlier edits of these lines suggested, and keeps the words that were added to those. */
function saveEdit({ drafts }: App, file: PatchFile, location: Location, text: string) {
  const { owner, place } = newInlineDraft(file, location, true)
  const earlier = drafts
    .of(owner)
    .filter(isInline)
    .filter(({ place: { box, location: other } }) => {
      const { first = 0, last = 0 } = other.lines ?? {}
      const overlaps = first <= (location.lines?.last ?? 0) && (location.lines?.first ?? 0) <= last
      const isSameFile = other.commit === location.commit && sameText(other.path, location.path)
      return box.startsWith(fromEdit) && isSameFile && overlaps
    })
  const words = earlier.map(({ content }) => withoutSuggestions(content.text)).filter(Boolean)
  const attachments = earlier.flatMap(({ content }) => content.attachments ?? [])
  drafts.save(
    owner,
    { ...place, box: fromEdit + randomUUID() },
    {
      text: [...words, text].join('\n\n'),
      ...(attachments.length > 0 && { attachments }),
    },
  )
  for (const draft of earlier) drafts.discard(owner, draft.place)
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
  const { owner, place } = newInlineDraft(file, await locate(app, file, lines))
  app.drafts.save(owner, place, { text: suggestionFor(selected.join('\n')) })
  return place
}

/** Adds to the review each edit of the working file in front, or of its selection. Gives how many were new. */
export async function suggestEdits(app: App): Promise<number> {
  const { file, lines: selected, isEmpty } = selectedOnNewSide(app, 'Edit a file of the checked-out patch first.')
  const { commit, path, document } = file
  await requireOwnLines(file)
  const committed = await patchLines(app, file)
  if (!committed?.some(Boolean)) throw new Failure('invalid', 'The patch has no lines of this file to replace.')
  const all = editsOf(committed, document.lines())
  if (all.length === 0 && committed.length !== document.lines().length)
    throw new Failure(
      'invalid',
      'Your only edit is to the line break at the end of the file, and a suggestion cannot change that. Ask for it in a comment.',
    )
  const edits = all.filter(({ edited }) => isEmpty || (edited.first <= selected.last && selected.first <= edited.last))
  if (edits.length === 0 || typeof document.name !== 'string')
    throw new Failure('invalid', `You have made no edit to ${isEmpty ? 'this file' : 'the selected lines'}.`)
  const fresh = edits
    .map(({ lines, replacement }) => ({
      location: { commit, path, side: 'new', lines } as const,
      text: suggestionFor(replacement.length > 0 ? replacement.join('\n') : undefined),
    }))
    .filter(({ location, text }) => !isSuggested(app, file, location, text))
  for (const { location, text } of fresh) saveEdit(app, file, location, text)
  return fresh.length
}
