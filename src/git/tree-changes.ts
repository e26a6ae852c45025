import { isPlainFile } from '../model/changes/change'
import type { FileChange } from '../model/folding/edits'
import { linesOf, type Hunk } from '../model/folding/hunks'
import type { Git } from './git'
import { splitNames } from './names'
import { writeFolder } from './tree-editing'

/** Above this, a file is taken whole, as a binary one is. */
const mostTextBytes = '8m'

/** What changed in each pair of trees, from one process. */
export async function changesBetween(
  git: Git,
  pairs: readonly (readonly [from: string, to: string])[],
  renames: '--find-renames' | '--no-renames',
): Promise<FileChange[][]> {
  if (pairs.length === 0) return []
  const input = pairs.map((pair) => `${pair.join(' ')}\n`).join('')
  const flags = ['--stdin', '-r', '-z', '--raw', '--ignore-submodules=none', renames]
  const fields = splitNames(await git.bytes(['diff-tree', ...flags], { input })).values()
  const all: FileChange[][] = []
  for (const field of fields) {
    // git names each pair on a line of its own, before its first change.
    const lines = field.split('\n')
    all.push(...lines.slice(1).map(() => []))
    const [, oldMode = '', mode = '', oldBlob = '', blob = '', letter] =
      /^:(\d+) (\d+) (\w+) (\w+) (\w)/.exec(lines.at(-1) ?? '') ?? []
    if (letter === undefined) continue
    const oldPath = fields.next().value ?? ''
    const path = letter === 'R' ? (fields.next().value ?? '') : oldPath
    all.at(-1)?.push({
      old: letter === 'A' ? undefined : { path: oldPath, mode: oldMode, blob: oldBlob },
      new: letter === 'D' ? undefined : { path, mode, blob },
    })
  }
  return all
}

function parseHunks(patch: string): Hunk[] {
  const hunks: { start: number; removed: string[]; added: string[] }[] = []
  let side: string[] = []
  for (const line of linesOf(patch)) {
    const [, first, length] = /^@@ -(\d+)(?:,(\d+))? /.exec(line) ?? []
    const hunk = hunks.at(-1)
    if (first !== undefined) hunks.push({ start: Number(first) - Number(length !== '0'), removed: [], added: [] })
    else if (line.startsWith('\\')) side.push((side.pop() ?? '').slice(0, -1))
    else if (hunk) (side = line.startsWith('-') ? hunk.removed : hunk.added).push(line.slice(1))
  }
  return hunks
}

/** git's hunks for each change of a text file's content. Any other change has no entry. */
export async function hunksOf(scratch: Git, changes: readonly FileChange[]): Promise<Map<FileChange, Hunk[]>> {
  const texts = changes.flatMap((change) => {
    const { old: before, new: after } = change
    const isText = before && after && before.blob !== after.blob && isPlainFile(before) && isPlainFile(after)
    return isText ? { change, before, after } : []
  })
  const found = new Map<FileChange, Hunk[]>()
  if (texts.length === 0) return found
  // Two trees of numbered files let one process compare them all, and no path has to be read from a patch.
  const treeOf = (side: 'before' | 'after') =>
    writeFolder(scratch, new Map(texts.map((text, index) => [String(index), { ...text[side], mode: '100644' }])))
  const flags = ['--patch', '--unified=0', '--no-indent-heuristic', '--no-renames']
  const patches = await scratch
    .with({ 'core.bigFileThreshold': mostTextBytes })
    .bytes(['diff-tree', ...flags, await treeOf('before'), await treeOf('after')])
  for (const patch of patches.toString('latin1').split(/(?<=^|\n)diff --git a\//)) {
    const [text, hunks] = [texts[parseInt(patch)], parseHunks(patch)]
    if (text && hunks.length > 0) found.set(text.change, hunks)
  }
  return found
}
