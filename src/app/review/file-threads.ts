import { linesAt, trackComment, writtenOn } from '../../compare/comment-tracking'
import { spotIn } from '../../compare/commit-comments'
import { commentsOf, type LineRange, type Location } from '../../model/cobs/discussion'
import { currentRevision, findRevision, patchThreads, type PatchThread, type Revision } from '../../model/cobs/patch'
import { isInline, type Draft } from '../../model/drafts/draft'
import { messageOf } from '../../model/failure'
import { nearestLines } from '../../model/review/line-following'
import { pace } from '../../system/pace'
import type { App } from '../app'
import { suggestionStates, type SuggestionStates } from '../page/suggestions'
import { discussionPath, isCode, isInLfs, patchLines, type PatchFile } from './patch-file'

/** A thread of a patch with its unsent replies, or a draft that would start one. */
export interface CodeThread {
  key: string
  revision: Revision
  location: Location
  posted?: PatchThread
  drafts: readonly Draft[]
}

/** A thread as one document has it. */
export interface FileThread extends CodeThread {
  file: PatchFile
  /** Absent when it is on the file as a whole. */
  lines: LineRange | undefined
  /** The commit of the series whose lines it was written on, when the document has others in their place. */
  from: string | undefined
  /** The lines it was written about, for showing a suggestion as a diff. */
  quoted: readonly string[] | undefined
  /** What the document's revision has in place of those lines, if they changed. */
  instead: readonly string[] | undefined
  suggestions: SuggestionStates
  outdated: boolean
}

export function inDiscussion({ head }: Revision): Location {
  return { commit: head, path: discussionPath, side: 'new' }
}

/** All of a patch, without the drafts that are still in the box that began them. Read reactively. */
export function codeThreads(
  app: App,
  { repository, patch }: Pick<PatchFile, 'repository' | 'patch'>,
  isInBox: (draft: Draft) => boolean,
): CodeThread[] {
  const drafts = app.drafts
    .of(repository.refOf(patch))
    .filter((draft) => !app.publisher.hasLanded(draft, patch) && !isInBox(draft))
  const posted = patchThreads(patch).map((thread) => {
    const { root, revision } = thread
    const ids = commentsOf(thread).map(({ id }) => id)
    const replies = drafts.filter(({ place }) => place.type === 'reply' && ids.includes(place.post))
    return {
      key: root.id,
      revision,
      location: root.location ?? inDiscussion(revision),
      posted: thread,
      drafts: replies,
    }
  })
  const unsent = drafts.filter(isInline).flatMap((draft) => {
    const { box, location } = draft.place
    const revision = findRevision(patch, draft.place.revision)
    return revision ? { key: box, revision, location, drafts: [draft] } : []
  })
  return [...posted, ...unsent]
}

/** Gives the document's lines for those of the file's commit. */
async function documentLines(app: App, file: PatchFile): Promise<(lines: LineRange) => LineRange | undefined> {
  if (await isInLfs(file)) return () => undefined
  if (!file.exact) return nearestLines((await patchLines(app, file)) ?? [], file.document.lines())
  const { length } = file.document.lines()
  // A line past the end is no line at all, so the thread goes on the file.
  return (lines) => (lines.last <= length ? lines : undefined)
}

/** The revision on whose code a thread is. Undefined if that came after the file's, which then does not show it. */
export async function placedBy(file: PatchFile, { revision, location }: CodeThread): Promise<Revision | undefined> {
  const { repository, patch } = file
  const written = await writtenOn(repository.diffs, patch, revision, location)
  if (patch.revisions.indexOf(written) <= patch.revisions.indexOf(file.revision)) return written
  return location.commit === file.revision.head && location.side === 'new' ? file.revision : undefined
}

/**
 * Those of `threads` that belong in the file, made on any revision up to its own. `failed` has the keys of those for
 * which git gave no answer, so that they can stay as they were.
 */
export async function threadsIn(
  app: App,
  file: PatchFile,
  threads: readonly CodeThread[],
): Promise<{ found: FileThread[]; failed: string[] }> {
  const { repository, patch } = file
  const { diffs } = repository
  let inDocument: ReturnType<typeof documentLines> | undefined
  const find = async (thread: CodeThread): Promise<FileThread[]> => {
    const { location, posted } = thread
    if (location.path === discussionPath || file.path === discussionPath) {
      const onNoCode = { lines: undefined, from: undefined, quoted: undefined, instead: undefined }
      return location.path === file.path ? [{ ...thread, ...onNoCode, file, suggestions: {}, outdated: false }] : []
    }
    const revision = await placedBy(file, thread)
    const spot = revision && (await spotIn(diffs, file, revision, location))
    if (!spot) return []
    const lines = spot.lines && (await (inDocument ??= documentLines(app, file)))(spot.lines)
    const tracked = await trackComment(diffs, patch, revision, location).catch(() => undefined)
    const quoted = tracked && (await linesAt(diffs, tracked.origin).catch(() => undefined))
    const suggestions =
      posted && isCode(file) ? await suggestionStates(app, repository, patch, posted).catch(() => ({})) : {}
    // A commit's own diff has the lines, whatever later commits make of them.
    const isInCurrentCommit = file.within !== undefined && file.revision.id === currentRevision(patch).id
    const { from, instead } = spot
    const outdated = instead !== undefined || (tracked?.outdated === true && !isInCurrentCommit)
    return [{ ...thread, revision, file, lines, from, quoted, instead, suggestions, outdated }]
  }
  const [found, failed]: [FileThread[], string[]] = [[], []]
  const breathe = pace()
  for (const thread of threads) {
    await breathe()
    try {
      found.push(...(await find(thread)))
    } catch (error) {
      failed.push(thread.key)
      app.log.debug(`Could not find the lines of thread ${thread.key}: ${messageOf(error)}`)
    }
  }
  return { found, failed }
}

/** What the look of a file's threads depends on, beside the threads themselves. Read reactively. */
export function threadInputs({ repository, patch }: Pick<PatchFile, 'repository' | 'patch'>): unknown[] {
  const { people, reader, checkouts } = repository
  return [
    people.names.value,
    // Asking about one person follows the whole list of blocks.
    people.isBlocked(patch.author),
    reader.updated.value,
    checkouts.byPatch.value.get(patch.id)?.head.value,
  ]
}
