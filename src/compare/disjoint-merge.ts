import type { Git } from '../git/git'
import { writeObject } from '../git/loose'
import { parseTree, type ReadObject } from '../git/objects'

interface Entry {
  mode: string
  id: string
}

/** By name, byte for byte. */
type Tree = Map<string, Entry>

const folderMode = '40000'

const isSame = (a: Entry | undefined, b: Entry | undefined) => a?.id === b?.id && a?.mode === b?.mode

function encode(tree: Tree): Buffer {
  const entries = [...tree].map(([name, entry]) => ({
    ...entry,
    name,
    key: entry.mode === folderMode ? `${name}/` : name,
  }))
  entries.sort((a, b) => (a.key < b.key ? -1 : 1))
  return Buffer.concat(
    entries.flatMap(({ mode, name, id }) => [Buffer.from(`${mode} ${name}\0`, 'latin1'), Buffer.from(id, 'hex')]),
  )
}

/**
 * The three-way merge of trees in which no path changed on both sides, with no process of its own. Undefined where one
 * did. That covers every case in which a rename, an attribute or a file's content has a say, and git must decide those.
 */
export async function mergeDisjoint(
  scratch: Git,
  read: ReadObject,
  ...sides: [base: string, ours: string, theirs: string]
): Promise<string | undefined> {
  const load = async (id: string | undefined): Promise<Tree | undefined> => {
    const data = id === undefined ? Buffer.alloc(0) : (await read(id))?.data
    return data && new Map(parseTree(data, 'latin1').map(({ name, ...entry }) => [name, entry]))
  }
  const merge = async (ids: readonly (string | undefined)[]): Promise<Tree | undefined> => {
    const [base, ours, theirs] = await Promise.all(ids.map(load))
    if (!base || !ours || !theirs) return undefined
    for (const name of new Set([...base.keys(), ...theirs.keys()])) {
      const [was, mine, other] = [base.get(name), ours.get(name), theirs.get(name)]
      if (isSame(was, other)) continue
      let result = other
      if (!isSame(was, mine)) {
        const areFolders = [was ?? mine, mine, other].every((entry) => entry?.mode === folderMode)
        const inner = areFolders ? await merge([was?.id, mine?.id, other?.id]) : undefined
        if (!inner) return undefined
        result =
          inner.size > 0 ? { mode: folderMode, id: await writeObject(scratch, 'tree', encode(inner)) } : undefined
      }
      if (result) ours.set(name, result)
      else ours.delete(name)
    }
    return ours
  }
  const [base, ours, theirs] = sides
  if (base === ours) return theirs
  if (base === theirs) return ours
  const root = await merge(sides)
  return root && writeObject(scratch, 'tree', encode(root))
}
