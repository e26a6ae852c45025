import { computed, shallowRef } from '@vue/reactivity'
import { carry } from '../../compare/comment-tracking'
import { commentsOf } from '../../model/cobs/discussion'
import { patchThreads, revisionAt, type Patch, type PatchThread } from '../../model/cobs/patch'
import { findSuggestions, judgeSuggestions, type SuggestionState } from '../../model/review/suggestion'
import type { Repository } from '../../state/repository'
import { pace } from '../../system/pace'
import type { App } from '../app'
import { linesAsShown, workingLines } from '../diffs/decoding'
import { workingFile } from '../diffs/working-file'
import type { Readings } from './readings'

/** By the id of a comment. */
export type SuggestionStates = Record<string, SuggestionState[]>

export function hasSuggestions(thread: PatchThread): boolean {
  return commentsOf(thread).some(({ body }) => findSuggestions(body).length > 0)
}

/** The file that a thread is about: where it was written, and where it is now. */
export async function fileOf(repository: Repository, patch: Patch, { root: { location } }: PatchThread) {
  if (!location?.lines || location.side !== 'new') return undefined
  const { diffs } = repository
  const copy = repository.checkouts.byPatch.value.get(patch.id)
  const { head } = revisionAt(patch, copy?.head.value?.commit)
  const origin = { commit: location.commit, path: await diffs.actualPath(location.commit, location.path) }
  const path = (await carry(diffs, origin, head))?.path
  const working = copy && path !== undefined ? await workingFile(copy.root, path) : undefined
  return {
    origin,
    range: location.lines,
    latest: copy || path === undefined ? undefined : { commit: head, path },
    working,
  }
}

/** Against the working file, with its unsaved edits, if the patch is checked out; else against the latest revision. */
export async function suggestionStates(
  { ui }: App,
  repository: Repository,
  patch: Patch,
  thread: PatchThread,
): Promise<SuggestionStates> {
  const file = hasSuggestions(thread) && (await fileOf(repository, patch, thread))
  if (!file) return {}
  const { origin, range, latest, working } = file
  const stored = async ({ commit, path }: typeof origin) => {
    const version = await repository.diffs.version(commit, path)
    return version ? linesAsShown(ui, repository, commit, version) : []
  }
  const original = await stored(origin)
  let current: string[] = []
  if (working !== undefined) current = await workingLines(ui, working)
  else if (latest) current = await stored(latest)
  const [states, pause] = [{} as SuggestionStates, pace()]
  for (const { id, body } of commentsOf(thread)) {
    states[id] = judgeSuggestions(original, range, findSuggestions(body), current).states
    await pause()
  }
  return states
}

/** The states of all of a patch's suggestions, kept up to date. `read` is read reactively. */
export function watchSuggestions(app: App, repository: Repository, readings: Readings, read: () => Patch | undefined) {
  const edits = shallowRef(0)
  const suggesting = computed(() => {
    const patch = read()
    const threads = patch ? patchThreads(patch).filter(hasSuggestions) : []
    return patch && threads.length > 0 ? { patch, threads } : undefined
  })
  const states = readings.add(
    'suggestions',
    () => {
      const copy = suggesting.value && repository.checkouts.byPatch.value.get(suggesting.value.patch.id)
      return [suggesting.value, copy && [copy, copy.head.value, edits.value]]
    },
    async ([wanted], failed) => {
      const all: SuggestionStates = {}
      if (!wanted) return all
      for (const thread of wanted.threads) {
        try {
          Object.assign(all, await suggestionStates(app, repository, wanted.patch, thread))
        } catch (error) {
          failed(`suggestions ${thread.root.id}`, error)
        }
      }
      return all
    },
  )
  const watch = app.ui.watchFiles(() => void edits.value++)
  return { states, dispose: () => watch.dispose() }
}
