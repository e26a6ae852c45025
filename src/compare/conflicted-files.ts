import { posix } from 'node:path'
import { listFiles } from '../git/blobs'
import { parseDiff } from '../git/changes'
import type { Git } from '../git/git'
import { readIndex, type IndexEntry } from '../git/index-entries'
import { lfsPointer } from '../git/lfs'
import { joinNames, splitNames } from '../git/names'
import { withObjects } from '../git/objects'
import { isPlainFile, submoduleMode, type ChangedFile, type FileVersion } from '../model/changes/change'
import { limits } from '../model/limits'
import type { ConflictKind, MergeSide } from '../model/merging/conflicts'

/** One thing for a person to decide. git can spread it over several paths, some of which it made up. */
export interface ConflictedFile {
  path: string
  kind: ConflictKind
  /** All the paths that an answer decides. Each stands for what is beneath it too. */
  places: string[]
  /** What git put into the index for it. */
  stages: IndexEntry[]
  /** What each side, kept whole, leaves at those places. */
  ours: FileVersion[]
  theirs: FileVersion[]
}

type Sides<T> = Record<MergeSide, T>

interface Facts {
  entries: IndexEntry[]
  files: Sides<Map<string, FileVersion>>
  changes: Sides<ChangedFile[]>
  /** Blobs that are not text, and blobs into which git has written the markers of another conflict. */
  binary: Set<string>
  marked: Set<string>
  /** Paths that git does not merge by lines. */
  whole: Set<string>
}

const stageOf = { ours: 2, theirs: 3 }
const opposite = { ours: 'theirs', theirs: 'ours' } as const
const sides = ['ours', 'theirs'] as const

export function isAmong(path: string, places: readonly string[]): boolean {
  return places.some((place) => path === place || path.startsWith(`${place}/`))
}

function bySide<T>(make: (side: MergeSide) => T): Sides<T> {
  return { ours: make('ours'), theirs: make('theirs') }
}

function typeName({ mode }: FileVersion): string {
  return mode === submoduleMode ? 'submodule' : mode.startsWith('100') ? 'file' : 'symbolic link'
}

function entryAt({ entries }: Facts, path: string, stage: number): IndexEntry | undefined {
  return entries.find((entry) => entry.path === path && entry.stage === stage)
}

/** A side's version, with what merged cleanly into it across a move. */
function versionOf(facts: Facts, side: MergeSide, path: string, as = path): FileVersion[] {
  const entry = entryAt(facts, path, stageOf[side])
  if (!entry) return []
  const { mode, blob } = (facts.marked.has(entry.blob) ? facts.files[side].get(as) : undefined) ?? entry
  return [{ path: as, mode, blob }]
}

type Found = Omit<ConflictedFile, 'stages'>

/** Where two things of different types want one name, git moves one or both aside, to `name~side`. */
function clashes(facts: Facts, paths: readonly string[], theirs: string): Found[] {
  const suffix = new RegExp(`~(HEAD|${theirs})(_\\d+)?$`)
  const aside = paths.filter((path) => suffix.test(path) && sides.every((side) => !facts.files[side].has(path)))
  return [...new Set(aside.map((path) => path.replace(suffix, '')))].map((path) => {
    const moved = aside.filter((other) => other.replace(suffix, '') === path)
    const kept = bySide((side) => {
      const own = [...facts.files[side].values()].filter((file) => isAmong(file.path, [path]))
      const merged = [path, ...moved].flatMap((at) => versionOf(facts, side, at, path))
      return merged.length > 0 ? merged : own
    })
    const types = bySide((side) => (kept[side][0]?.path === path ? typeName(kept[side][0]) : 'folder'))
    return { path, kind: { type: 'types', ...types }, places: [path, ...moved], ...kept }
  })
}

function movedApart(facts: Facts, path: string): Found | undefined {
  const { ours, theirs } = bySide((side) => facts.changes[side].find((file) => file.old?.path === path)?.new?.path)
  if (ours === undefined || theirs === undefined || [ours, theirs].includes(path) || ours === theirs) return undefined
  const to = { ours, theirs }
  // A side may have a file of its own where the other side moved this one.
  const kept = bySide((side) => [ours, theirs].flatMap((at) => versionOf(facts, side, at)))
  return { path, kind: { type: 'moved', ...to }, places: [path, ours, theirs], ...kept }
}

function inMovedFolder(facts: Facts, path: string): Found | undefined {
  if (sides.some((side) => facts.files[side].has(path))) return undefined
  for (const side of sides.filter((each) => entryAt(facts, path, stageOf[each]))) {
    const fitting = facts.changes[side].filter(
      (file) => file.new && file.status !== 'modified' && posix.basename(file.path) === posix.basename(path),
    )
    const wasMoved = ({ path: from }: ChangedFile) =>
      facts.changes[opposite[side]].some(
        ({ old, new: now }) => old && now && movesFolder(old.path, now.path, from, path),
      )
    const from = fitting.find(wasMoved)?.path
    if (from === undefined) continue
    const kept = bySide((each) => versionOf(facts, side, path, each === side ? from : path))
    return { path, kind: { type: 'folder-moved', by: opposite[side], from }, places: [path, from], ...kept }
  }
  return undefined
}

/** Whether a move from `old` to `now` is one of a folder that would take `from` to `to`. */
function movesFolder(old: string, now: string, from: string, to: string): boolean {
  for (; old !== '.' && posix.basename(old) === posix.basename(now);) {
    ;[old, now] = [posix.dirname(old), posix.dirname(now)]
    if (from.startsWith(`${old}/`) && posix.join(now, from.slice(old.length)) === to) return true
  }
  return false
}

function kindAt(facts: Facts, path: string): ConflictKind {
  const { ours, theirs } = bySide((side) => entryAt(facts, path, stageOf[side]))
  if (!ours || !theirs) {
    const by = ours ? 'theirs' : 'ours'
    const movedFrom = facts.changes[opposite[by]].find((file) => file.status === 'renamed' && file.path === path)?.old
    return { type: 'deleted', by, ...(movedFrom && { movedFrom: movedFrom.path }) }
  }
  if (typeName(ours) !== typeName(theirs)) return { type: 'types', ours: typeName(ours), theirs: typeName(theirs) }
  const type = entryAt(facts, path, 1) ? 'changed' : 'added'
  if (!isPlainFile(ours)) return { type, holds: ours.mode === submoduleMode ? 'submodule' : 'link' }
  const executable =
    type === 'changed' || ours.mode === theirs.mode ? undefined : ours.mode === '100755' ? 'ours' : 'theirs'
  if (executable && ours.blob === theirs.blob) return { type: 'mode', executable }
  const isBinary = facts.binary.has(ours.blob) || facts.binary.has(theirs.blob)
  return {
    type,
    holds: isBinary ? 'binary' : facts.whole.has(path) ? 'whole' : 'text',
    ...(executable && { executable }),
  }
}

async function readFacts(worktree: Git, commits: Sides<string>): Promise<Facts> {
  const unmerged = await readIndex(worktree, '--unmerged')
  const paths = new Set(unmerged.map(({ path }) => path))
  const entries = [...unmerged, ...(await readIndex(worktree, '--resolve-undo')).filter(({ path }) => !paths.has(path))]
  const base = await worktree.ask(['merge-base', commits.ours, commits.theirs])
  const read = async (commit: string) => ({
    files: new Map((await listFiles(worktree, commit)).map((file) => [file.path, file])),
    changes:
      base === undefined
        ? []
        : parseDiff(await worktree.bytes(['diff-tree', '-r', '-z', '--raw', '--find-renames', '-l7000', base, commit]))
            .files,
  })
  const [ours, theirs] = await Promise.all([read(commits.ours), read(commits.theirs)])
  const facts: Facts = {
    entries,
    files: { ours: ours.files, theirs: theirs.files },
    changes: { ours: ours.changes, theirs: theirs.changes },
    ...{ binary: new Set(), marked: new Set(), whole: new Set() },
  }
  await withObjects(worktree, limits.diffFileBytes, async (object) => {
    for (const { blob } of entries.filter(isPlainFile)) {
      const bytes = (await object(blob))?.data
      if (!bytes || bytes.subarray(0, 8000).includes(0) || lfsPointer(bytes)) facts.binary.add(blob)
      else if (bytes.includes(`>>> ${commits.theirs}`)) facts.marked.add(blob)
    }
  })
  const input = joinNames(entries.map(({ path }) => path))
  const fields = splitNames(await worktree.bytes(['check-attr', '--stdin', '-z', 'merge'], { input }))
  for (let at = 0; at + 2 < fields.length; at += 3)
    if (!['unspecified', 'set', 'text'].includes(fields[at + 2] ?? '')) facts.whole.add(fields[at] ?? '')
  return facts
}

/** Says what conflicts in the merge that `worktree` is in the middle of, also in files that have been staged since. */
export async function conflictedFiles(worktree: Git, commits: Sides<string>): Promise<ConflictedFile[]> {
  const facts = await readFacts(worktree, commits)
  const paths = [...new Set(facts.entries.map(({ path }) => path))]
  const plain = (path: string): Found => ({
    ...{ path, kind: kindAt(facts, path), places: [path] },
    ...bySide((side) => versionOf(facts, side, path)),
  })
  const found: Found[] = []
  const isNew = (path: string) => !found.some(({ places }) => isAmong(path, places))
  for (const clash of clashes(facts, paths, commits.theirs)) if (isNew(clash.path)) found.push(clash)
  for (const describe of [movedApart, inMovedFolder, (_: Facts, path: string) => plain(path)])
    for (const path of paths) {
      const file = isNew(path) ? describe(facts, path) : undefined
      if (file) found.push(file)
    }
  return found
    .map((file) => ({ ...file, stages: facts.entries.filter(({ path }) => isAmong(path, file.places)) }))
    .sort((a, b) => (a.path < b.path ? -1 : 1))
}
