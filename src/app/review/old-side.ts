import { spotIn } from '../../compare/commit-comments'
import { describeLines } from '../../model/cobs/discussion'
import { lineFollower, nearestLines } from '../../model/review/line-following'
import { truncate } from '../../model/text'
import { changesOf } from '../diffs/changes'
import type { PostIds } from '../tasks/threads'
import { placedBy, type CodeThread } from './file-threads'
import type { PatchFile } from './patch-file'
import { isAllBlocked } from './thread-view'

/** Stands on a diff's new side for a thread of its old side, which the editor hides in a narrow window. */
export interface Pointer {
  /** Its `post` is the thread's first comment, or the box of a draft. */
  thread: PostIds
  /** Of the document, from 1. */
  line: number
  label: string
}

/** One for each thread on the other side of the file's diff that is not resolved. */
export async function pointersIn(file: PatchFile, threads: readonly CodeThread[]): Promise<Pointer[]> {
  const { repository, patch, revision, within } = file
  const { diffs } = repository
  const open = threads.filter(
    ({ posted, location }) =>
      (location.side === 'old' || within !== undefined) &&
      !(posted && (posted.root.resolved || isAllBlocked(repository, posted))),
  )
  if (file.side !== 'new' || open.length === 0) return []
  const { comparison, files } = await changesOf(repository, patch, { revision: revision.id, commit: within })
  const [version, { commit }] = [files.find(({ path }) => path === file.path)?.old, comparison.old]
  if (!version || commit === undefined) return []
  const left = { revision, side: 'old', commit, path: version.path, within } as const
  const [before, after] = [await diffs.lines(version), file.document.lines()]
  const [nearest, follow] = [nearestLines(before, after), lineFollower(before, after)]
  const pointers: Pointer[] = []
  for (const thread of open) {
    const { location, posted, drafts } = thread
    const written = await placedBy(file, thread)
    const spot = written && (await spotIn(diffs, left, written, location).catch(() => undefined))
    if (!spot) continue
    const { lines } = spot
    const where = lines ? `${follow(lines) ? 'old' : 'removed'} ${describeLines(lines).toLowerCase()}` : 'the old file'
    const isHidden = posted && repository.people.isBlocked(posted.root.author)
    const words = isHidden ? '' : `: ${truncate(posted?.root.body ?? drafts[0]?.content.text ?? '', 60)}`
    pointers.push({
      thread: { rid: repository.rid, id: patch.id, post: thread.key },
      line: lines ? nearest(lines).last : 1,
      label: `${posted ? 'Thread' : 'Draft'} on ${where}${words}`,
    })
  }
  return pointers
}
