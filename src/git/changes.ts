import { createHash } from 'node:crypto'
import {
  byPath,
  isImage,
  isPlainFile,
  submoduleMode,
  type ChangedFile,
  type FileVersion,
} from '../model/changes/change'
import { Failure } from '../model/failure'
import { append } from '../model/grouping'
import { shortId } from '../model/ids'
import { limits } from '../model/limits'
import { utf16Encoding } from './blobs'
import { gitFailure, type Git } from './git'
import { lfsPointer } from './lfs'
import { splitNames } from './names'
import { withObjects } from './objects'

const diffTree = ['diff-tree', '-r', '--find-copies', '-l5000', '--no-ext-diff', '--no-textconv']
const statuses: Partial<Record<string, ChangedFile['status']>> = { A: 'added', D: 'deleted', R: 'renamed', C: 'copied' }

/** Reads `git diff-tree -z` with `--raw`, `--numstat` or both. Counts are null for a binary file. */
export function parseDiff(output: Buffer): { files: ChangedFile[]; counts: Map<string, ChangedFile['counts'] | null> } {
  const fields = splitNames(output).values()
  const next = () => fields.next().value ?? ''
  const files: ChangedFile[] = []
  const counts = new Map<string, ChangedFile['counts'] | null>()
  for (const field of fields) {
    const raw = /^:(\d+) (\d+) (\w+) (\w+) ([A-Z])/.exec(field)
    if (raw) {
      const [, oldMode = '', newMode = '', oldBlob = '', newBlob = '', letter = ''] = raw
      const oldPath = next()
      const path = 'RC'.includes(letter) ? next() : oldPath
      files.push({
        status: statuses[letter] ?? 'modified',
        path,
        old: letter === 'A' ? undefined : { path: oldPath, blob: oldBlob, mode: oldMode },
        new: letter === 'D' ? undefined : { path, blob: newBlob, mode: newMode },
        binary: false,
        onlyLineEnds: false,
      })
      continue
    }
    const [, added, removed, name] = /^(\d+|-)\t(\d+|-)\t(.*)$/s.exec(field) ?? []
    if (name === undefined) continue
    if (name === '') next()
    counts.set(name || next(), added === '-' ? null : { added: Number(added), removed: Number(removed) })
  }
  return { files, counts }
}

async function diff(git: Git, flags: string[], from: string, to: string): Promise<Buffer> {
  const outcome = await git.attempt([...diffTree, ...flags, from, to])
  if (outcome.code === 0) return outcome.stdout
  await requireCommits(git, [to, from])
  throw gitFailure(outcome)
}

export async function requireCommits(git: Git, ids: readonly string[]): Promise<void> {
  for (const id of ids) {
    if ((await git.ask(['cat-file', '-e', id])) === undefined) {
      throw new Failure('missing-commits', `Commit ${shortId(id)} has not arrived on this device.`)
    }
  }
}

/** What changed between two commits or trees; files at the root come first. */
export async function changedFiles(git: Git, from: string, to: string): Promise<ChangedFile[]> {
  const [all, ignoringLineEnds] = await Promise.all([
    diff(git, ['-z', '--raw', '--numstat'], from, to).then(parseDiff),
    diff(git, ['-z', '--numstat', '--ignore-cr-at-eol'], from, to).then(parseDiff),
  ])
  const total = (counts: ChangedFile['counts'] | null) => (counts ? counts.added + counts.removed : 0)
  await withObjects(git, limits.entryBytes, (read) =>
    Promise.all(
      all.files.map(async (file) => {
        const counts = all.counts.get(file.path)
        const version = file.new ?? file.old
        file.counts = version?.mode === submoduleMode ? undefined : (counts ?? undefined)
        file.onlyLineEnds = total(counts) > 0 && total(ignoringLineEnds.counts.get(file.path)) === 0
        // A pointer has three lines, and a few more with extensions.
        if (
          counts &&
          counts.added <= 12 &&
          version &&
          isPlainFile(version) &&
          lfsPointer((await read(version.blob))?.data)
        )
          Object.assign(file, { lfs: true, counts: undefined })
        if (counts !== null || !version) return
        // git calls UTF-16 binary, but the editor reads it.
        const bytes = isImage(file.path) ? undefined : (await read(version.blob))?.data
        file.binary = !bytes || !utf16Encoding(bytes)
      }),
    ),
  )
  return all.files.sort((a, b) => byPath(a.path, b.path))
}

/** The paths at which two commits or trees differ at all. A move counts as two. */
export async function differingPaths(git: Git, from: string, to: string, ...flags: string[]): Promise<string[]> {
  const exact = ['-r', '-z', '--name-only', '--no-renames', '--ignore-submodules=none']
  return splitNames(await git.bytes(['diff-tree', ...exact, ...flags, from, to, '--']))
}

/** A file that moves and leaves a stub behind is a copy to git. A rename comes before the copies of the same file. */
export async function movedFiles(git: Git, from: string, to: string): Promise<Map<string, FileVersion[]>> {
  const { files } = parseDiff(await diff(git, ['-z', '--raw', '--diff-filter=RC'], from, to))
  const moves = new Map<string, FileVersion[]>()
  for (const wanted of ['renamed', 'copied'])
    for (const { status, old: before, new: after } of files)
      if (status === wanted && before && after) append(moves, before.path, after)
  return moves
}

/** By path, a hash of each file's added and removed lines, which stays the same when a rebase only shifts them. */
export async function changeFingerprints(git: Git, from: string, to: string): Promise<Map<string, string>> {
  const [{ files }, patch] = await Promise.all([
    diff(git, ['-z', '--raw'], from, to).then(parseDiff),
    diff(git, ['--patch', '--unified=0'], from, to),
  ])
  const sections = patch
    .toString('latin1')
    .split(/(?:^|\n)diff --git /)
    .slice(1)
    .values()
  return new Map(
    files.map(({ path, old: before, new: after }) => {
      // A file that turns into a link or a submodule is printed as two diffs.
      const retyped = before && after && before.mode.slice(0, 2) !== after.mode.slice(0, 2)
      const section = sections.next().value ?? ''
      if (retyped) sections.next()
      const hunks = section.indexOf('\n@@ ')
      const lines =
        hunks < 0 || retyped
          ? `${before?.blob ?? ''} ${after?.blob ?? ''}`
          : section
              .slice(hunks)
              .replace(/\n@@ [^\n]*/g, '\n@@')
              .replace(/\n$/, '')
      const hash = createHash('sha256').update(JSON.stringify([before?.path, before?.mode, after?.mode, lines]))
      return [path, hash.digest('hex')]
    }),
  )
}
