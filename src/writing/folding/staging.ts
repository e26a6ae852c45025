import type { Git } from '../../git/git'
import { replaceEntries } from '../../git/index-entries'
import { joinNames, splitNames } from '../../git/names'
import { withObjects } from '../../git/objects'
import { stagedTree, type Place } from '../../git/snapshot'
import { changesBetween, hunksOf } from '../../git/tree-changes'
import { entryAt, type Entry } from '../../git/tree-editing'
import type { FileChange } from '../../model/folding/edits'
import { applyHunks, meet } from '../../model/folding/hunks'
import { limits } from '../../model/limits'
import type { Rewrite } from '../../saved/rewriting'
import { readLines } from './moving'

type IndexChange = Rewrite['index'][number]

const pathOf = (change: FileChange) => (change.new ?? change.old)?.path ?? ''
const bare = (entry: Entry | undefined) => entry && { mode: entry.mode, blob: entry.blob }
const isSame = (a: Entry | undefined, b: Entry | undefined) => a?.blob === b?.blob && a?.mode === b?.mode

/**
 * How the index must change when HEAD goes from one tree to another by taking in edits from disk. What was staged and
 * not folded stays staged. Where an earlier state of a folded edit was staged, the folded one replaces it.
 */
export async function indexAfter(place: Place, scratch: Git, from: string, to: string): Promise<IndexChange[]> {
  if (from === to) return []
  const pairs = [[from, to] as const, [from, await stagedTree(place, scratch)] as const]
  const [folded = [], allStaged = []] = await changesBetween(scratch, pairs, '--no-renames')
  const staged = new Map(allStaged.map((change) => [pathOf(change), change]))
  const both = folded.flatMap((change) => [staged.get(pathOf(change)) ?? []].flat().flatMap((other) => [change, other]))
  const hunks = await hunksOf(scratch, both)
  const intended = splitNames(await place.git.bytes(['diff-files', '--diff-filter=A', '--name-only', '-z']))

  return withObjects(scratch, limits.diffFileBytes, async (read) => {
    const combine = async (change: FileChange, other: FileChange | undefined): Promise<Entry | undefined> => {
      const [was, now, mine] = [change.old, change.new, other?.new]
      if (!other || !was || !now) return now
      if (!mine) return undefined
      const mode = mine.mode === was.mode ? now.mode : mine.mode
      if (now.blob === was.blob) return { mode, blob: mine.blob }
      if (mine.blob === was.blob) return { mode, blob: now.blob }
      const [taken, own] = [hunks.get(change), hunks.get(other)]
      if (!taken || !own) return now
      const left = own.filter((hunk) => !taken.some((one) => meet(one, hunk)))
      const text = left.length > 0 ? applyHunks(await readLines(read, was.blob), [...taken, ...left]) : undefined
      if (text === undefined) return { mode, blob: now.blob }
      const input = Buffer.from(text, 'latin1')
      return { mode, blob: await place.git.text(['hash-object', '-w', '--no-filters', '--stdin'], { input }) }
    }
    const changes: IndexChange[] = []
    for (const change of folded) {
      const [path, other] = [pathOf(change), staged.get(pathOf(change))]
      const [before, after] = [bare(other ? other.new : change.old), bare(await combine(change, other))]
      if (!isSame(before, after))
        changes.push({ path, from: before, to: after, intended: intended.includes(path) || undefined })
    }
    return changes
  })
}

/** Gives each path the entry on one side of its change. It touches no file. */
export async function setIndex(git: Git, changes: readonly IndexChange[], side: 'from' | 'to'): Promise<void> {
  if (changes.length === 0) return
  const gone = changes.filter((change) => !change[side]).map(({ path }) => path)
  await replaceEntries(
    git,
    gone,
    changes.flatMap(({ path, [side]: entry }) => (entry ? { path, ...entry } : [])),
  )
  const intended = side === 'from' ? changes.filter((change) => change.intended).map(({ path }) => path) : []
  const fromInput = ['--pathspec-from-file=-', '--pathspec-file-nul']
  if (intended.length > 0)
    await git.attempt(['--literal-pathspecs', 'add', '--intent-to-add', ...fromInput], { input: joinNames(intended) })
  // A new entry has no file times, and until it has, git's plumbing takes the file for edited.
  await git.attempt(['update-index', '-q', '--refresh'])
}

/** The changes that nothing was staged over since. */
export async function stillInIndex(place: Place, scratch: Git, changes: readonly IndexChange[]) {
  if (changes.length === 0) return []
  const tree = await stagedTree(place, scratch)
  const now = await withObjects(scratch, limits.diffFileBytes, (read) =>
    Promise.all(changes.map(({ path }) => entryAt(read, tree, path))),
  )
  return changes.filter(({ to }, index) => isSame(to, now[index]))
}
