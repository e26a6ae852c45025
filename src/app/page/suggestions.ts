import { readFile } from 'node:fs/promises'
import { shallowRef } from '@vue/reactivity'
import * as vscode from 'vscode'
import { carry } from '../../compare/placement'
import { committedLines } from '../../editor/diffs/code'
import { workingFile } from '../../editor/diffs/working-file'
import { decodeLines } from '../../git/blobs'
import { commentsOf } from '../../model/cobs/discussion'
import { patchThreads, revisionAt, type Patch, type PatchThread } from '../../model/cobs/patch'
import { findSuggestions, judgeSuggestions, type SuggestionState } from '../../model/review/suggestion'
import { splitLines } from '../../model/text'
import type { Repository } from '../../state/repository'
import { derive, disposeAll } from '../../system/reactive'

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
  repository: Repository,
  patch: Patch,
  thread: PatchThread,
): Promise<SuggestionStates> {
  const file = hasSuggestions(thread) && (await fileOf(repository, patch, thread))
  if (!file) return {}
  const { origin, range, latest, working } = file
  const stored = async ({ commit, path }: typeof origin) => {
    const version = await repository.diffs.version(commit, path)
    return version ? repository.diffs.lines(version) : []
  }
  const open = vscode.workspace.textDocuments.find(({ uri }) => uri.toString() === working?.toString())
  const original = open ? await committedLines(repository, origin.commit, origin.path) : await stored(origin)
  let current: string[] = []
  if (open) current = splitLines(open.getText())
  else if (working) current = decodeLines(await readFile(working.fsPath))
  else if (latest) current = await stored(latest)
  return Object.fromEntries(
    commentsOf(thread).map(({ id, body }) => [
      id,
      judgeSuggestions(original ?? [], range, findSuggestions(body), current).states,
    ]),
  )
}

/** The states of all of a patch's suggestions, kept up to date. `read` is read reactively. */
export function watchSuggestions(repository: Repository, read: () => Patch | undefined) {
  const edits = shallowRef(0)
  const touched = ({ uri }: vscode.TextDocument) => uri.scheme === 'file' && edits.value++
  const states = derive(
    () => {
      const patch = read()
      const threads = patch ? patchThreads(patch).filter(hasSuggestions) : []
      if (!patch || threads.length === 0) return undefined
      const copy = repository.checkouts.byPatch.value.get(patch.id)
      return { patch, threads, version: copy ? [copy.head.value, edits.value] : repository.reader.updated.value }
    },
    async (wanted) => {
      const all: SuggestionStates = {}
      if (!wanted) return all
      for (const thread of wanted.threads)
        Object.assign(all, await suggestionStates(repository, wanted.patch, thread).catch(() => ({})))
      return all
    },
  )
  const parts = [
    states,
    vscode.workspace.onDidChangeTextDocument(({ document }) => touched(document)),
    vscode.workspace.onDidCloseTextDocument(touched),
    // A file that is not open can have been changed from a terminal or another program.
    vscode.window.onDidChangeWindowState(() => edits.value++),
    vscode.window.tabGroups.onDidChangeTabs(() => edits.value++),
  ]
  return {
    result: states.result,
    dispose: () => {
      disposeAll(parts)
    },
  }
}
