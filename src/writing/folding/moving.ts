import type { Git } from '../../git/git'
import { writeObject } from '../../git/loose'
import { withObjects, type ReadObject } from '../../git/objects'
import { changesBetween, hunksOf } from '../../git/tree-changes'
import { editTree, entryAt, type Entry } from '../../git/tree-editing'
import { Failure } from '../../model/failure'
import { editsOf, trace, withContent, type Edit, type Spot, type Traced } from '../../model/folding/edits'
import { applyHunks, linesOf, type Hunk } from '../../model/folding/hunks'
import { limits } from '../../model/limits'

// An edit is moved into an earlier commit by making it in that commit's tree and in each later one. Nothing is merged,
// so there is no conflict, and a merge commit in between keeps what it did.

/** The edits that lead from the last of `trees` to `to`. `trees` are a series' base, and then each commit's. */
export async function traceEdits(scratch: Git, trees: readonly string[], to: string): Promise<Traced[]> {
  if (trees.at(-1) === to) return []
  const pairs = trees.map((tree, index) => [tree, trees[index + 1] ?? to] as const)
  const steps = await changesBetween(scratch, pairs, '--find-renames')
  const own = steps.pop() ?? []
  const paths = new Set(own.map((change) => change.old?.path))
  const related = [...own]
  for (const change of steps.toReversed().flat()) {
    if (!change.new || !paths.has(change.new.path)) continue
    related.push(change)
    paths.add(change.old?.path)
  }
  for (const [change, hunks] of await hunksOf(scratch, related)) change.hunks = hunks
  const commits = steps.map((changes) => new Map(changes.map((one) => [(one.new ?? one.old)?.path ?? '', one])))
  return own.flatMap(editsOf).map((edit) => trace(edit, commits))
}

export async function readLines(read: ReadObject, blob: string): Promise<string[]> {
  return linesOf((await read(blob))?.data?.toString('latin1') ?? '')
}

function misfit(path: string): Failure {
  return new Failure(
    'invalid',
    `An edit of ${path} does not fit the commit that it was to go into, so nothing was changed.`,
  )
}

async function withEdits(scratch: Git, read: ReadObject, tree: string, edits: readonly [Edit, Spot][]) {
  const byPath = new Map<string, [Edit, Spot][]>()
  for (const one of edits) byPath.set(one[1].path, [...(byPath.get(one[1].path) ?? []), one])
  const entries = new Map<string, Entry | undefined>()
  for (const [path, ofFile] of byPath) {
    let [name, entry] = [path, await entryAt(read, tree, path)]
    const hunks: Hunk[] = []
    for (const [edit, { start }] of ofFile) {
      if (edit.type === 'add') entry = edit.to
      else if (!entry) throw misfit(path)
      else if (edit.type === 'lines') hunks.push({ ...edit.hunk, start })
      else if (edit.type === 'delete') entry = undefined
      else if (edit.type === 'rename') name = edit.to.path
      else entry = edit.type === 'mode' ? { ...entry, mode: edit.to.mode } : withContent(entry, edit)
    }
    if (entry && hunks.length > 0) {
      const text = applyHunks(await readLines(read, entry.blob), hunks)
      if (text === undefined) throw misfit(path)
      entry = { ...entry, blob: await writeObject(scratch, 'blob', Buffer.from(text, 'latin1')) }
    }
    entries.set(path, undefined).set(name, entry)
  }
  return editTree(scratch, read, tree, entries)
}

/** The tree of each commit once every edit is in the commit that it goes `into`. */
export function moveEdits(
  scratch: Git,
  trees: readonly string[],
  moves: readonly { traced: Traced; into: number }[],
): Promise<string[]> {
  return withObjects(scratch, limits.diffFileBytes, async (read) => {
    const moved: string[] = []
    for (const [index, tree] of trees.entries()) {
      const due = moves
        .filter(({ into }) => into <= index)
        .map(({ traced: { edit, spots } }): [Edit, Spot] => {
          const spot = spots.get(index)
          if (!spot) throw misfit(edit.path)
          return [edit, spot]
        })
      moved.push(await withEdits(scratch, read, tree, due))
    }
    return moved
  })
}
