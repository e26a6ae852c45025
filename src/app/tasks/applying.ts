import { commentsOf, commitMessagePath, describeLocation } from '../../model/cobs/discussion'
import { patchThreads, type Patch, type PatchThread } from '../../model/cobs/patch'
import { Failure } from '../../model/failure'
import { findSuggestions, judgeSuggestions, type Suggestion } from '../../model/review/suggestion'
import { truncate } from '../../model/text'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import { committedLines } from '../diffs/committed-lines'
import { requirePatch } from '../diffs/diff-ref'
import { fileOf } from '../page/suggestions'
import type { PostIds } from './threads'

function chooseSuggestion({ ui }: App, suggestions: readonly Suggestion[]): Promise<number> {
  const choices = suggestions.map(({ lines }, value) => ({
    value,
    label: `Suggested change ${value + 1}`,
    description: truncate(lines.join(' '), 100) || 'Deletes the lines',
  }))
  return ui.choose('Which suggestion?', choices)
}

function isCheckedOut({ ui }: App, repository: Repository, patch: Patch): boolean {
  if (repository.checkouts.byPatch.value.has(patch.id)) return true
  ui.warn('Suggestions are applied to your working files, so check the patch out first.', {
    'Check Out Patch Branch': () => ui.execute('checkoutPatch', repository.refOf(patch)),
  })
  return false
}

/** How suggestions stand in the working file as it is now. Undefined when their file or their lines are gone. */
async function standing({ ui }: App, repository: Repository, patch: Patch, thread: PatchThread, all: Suggestion[]) {
  const file = await fileOf(repository, patch, thread)
  if (file?.working === undefined) return undefined
  const original = (await committedLines(ui, repository, file.origin.commit, file.origin.path)) ?? []
  const { stretch, ...judged } = judgeSuggestions(original, file.range, all, await ui.readLines(file.working))
  return stretch && { ...judged, stretch, path: file.working }
}

const isOnNewLines = ({ root: { location } }: PatchThread) =>
  location?.side === 'new' && location.lines !== undefined && location.path !== commitMessagePath

/** Puts one of a comment's suggestions into the working file, as one edit that Undo takes back. */
export async function applySuggestion(app: App, ids: PostIds, which?: number): Promise<void> {
  const { ui } = app
  const { repository, patch } = requirePatch(app, ids)
  const thread = patchThreads(patch).find((found) => commentsOf(found).some(({ id }) => id === ids.post))
  const suggestions = findSuggestions((thread && commentsOf(thread).find(({ id }) => id === ids.post)?.body) ?? '')
  const index = which ?? (suggestions.length > 1 ? await chooseSuggestion(app, suggestions) : 0)
  if (!suggestions[index] || !thread || !isOnNewLines(thread))
    throw new Failure('invalid', 'The comment suggests no change to the patch’s lines.')
  if (!isCheckedOut(app, repository, patch)) return

  const now = await standing(app, repository, patch, thread, suggestions)
  if (now?.states[index] === 'applied') ui.inform('This suggestion has been applied already.')
  else if (!now || !(await ui.replaceLines(now.path, now.stretch, now.replacements[index] ?? [])))
    throw new Failure('invalid', 'The lines have changed since the suggestion was made, so it no longer fits.')
}

export interface Applied {
  applied: number
  /** The threads whose suggestion was left, each with its place and the reason. */
  left: { post: string; words: string }[]
  /** How many files were left unsaved, since they held other unsaved edits. */
  unsaved: number
}

/** Applies the suggestion of each unresolved thread that has just one. Undefined if the patch is not checked out. */
export async function applyAllSuggestions(app: App, ids: { rid: string; id: string }): Promise<Applied | undefined> {
  const { ui } = app
  const { repository, patch } = requirePatch(app, ids)
  if (!isCheckedOut(app, repository, patch)) return undefined
  const result: Applied = { applied: 0, left: [], unsaved: 0 }
  const wasUnsaved = new Map<string, boolean>()
  for (const thread of patchThreads(patch)) {
    const { id, location, resolved } = thread.root
    const comments = commentsOf(thread).filter(({ author }) => !repository.people.isBlocked(author))
    const suggestions = comments.flatMap(({ body }) => findSuggestions(body))
    if (resolved || !location || !isOnNewLines(thread) || suggestions.length === 0) continue
    const leave = (why: string) => result.left.push({ post: id, words: `${describeLocation(location)} (${why})` })
    // Asked anew for each, since the one before may have moved or changed its lines.
    const now = await standing(app, repository, patch, thread, suggestions).catch(() => 'unreadable' as const)
    if (now === 'unreadable') leave('its file could not be read')
    else if (!now) leave('its lines have changed')
    else if (now.states.includes('applied')) continue
    else if (new Set(now.replacements.map((lines) => JSON.stringify(lines))).size > 1)
      leave('there are several to choose from')
    else {
      if (!wasUnsaved.has(now.path)) wasUnsaved.set(now.path, ui.unsavedFiles(now.path).length > 0)
      if (await ui.replaceLines(now.path, now.stretch, now.replacements[0] ?? [], { show: false })) result.applied++
      else leave('its file could not be edited')
    }
  }
  for (const [path, unsaved] of wasUnsaved)
    if (unsaved) result.unsaved++
    else await ui.saveFiles(path)
  return result
}
