import type { FileVersion } from '../model/changes/change'
import { Failure } from '../model/failure'
import type { Git } from './git'
import { writeObject } from './loose'
import { nameBytes } from './names'
import { parseTree, type ReadObject } from './objects'

// Trees are read and written here, since git would need an index and two processes for each.

export type Entry = Omit<FileVersion, 'path'>

/** By name, byte for byte. */
type Folder = Map<string, Entry>

const folderMode = '40000'

const partsOf = (path: string) => nameBytes(path).toString('latin1').split('/')

async function readFolder(read: ReadObject, entry: Entry | undefined): Promise<Folder> {
  if (entry?.mode !== folderMode) return new Map()
  const data = (await read(entry.blob))?.data
  if (!data) throw new Failure('unreadable', `git cannot read the tree ${entry.blob}.`)
  return new Map(parseTree(data, 'latin1').map(({ name, mode, id }) => [name, { mode, blob: id }]))
}

export function writeFolder(scratch: Git, folder: Folder): Promise<string> {
  const keyOf = ([name, { mode }]: [string, Entry]) => (mode === folderMode ? `${name}/` : name)
  const rows = [...folder]
    .sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1))
    .flatMap(([name, { mode, blob }]) => [Buffer.from(`${mode} ${name}\0`, 'latin1'), Buffer.from(blob, 'hex')])
  return writeObject(scratch, 'tree', Buffer.concat(rows))
}

/** The file, link or submodule at a path. */
export async function entryAt(read: ReadObject, tree: string, path: string): Promise<Entry | undefined> {
  let entry: Entry | undefined = { mode: folderMode, blob: tree }
  for (const name of partsOf(path)) entry = (await readFolder(read, entry)).get(name)
  return entry?.mode === folderMode ? undefined : entry
}

/** The tree with these entries, by path. One that is undefined is removed. */
export async function editTree(
  scratch: Git,
  read: ReadObject,
  tree: string,
  entries: ReadonlyMap<string, Entry | undefined>,
): Promise<string> {
  type Change = readonly [parts: string[], entry: Entry | undefined]
  const edit = async (at: Entry | undefined, changes: readonly Change[]): Promise<Folder> => {
    const folder = await readFolder(read, at)
    const deeper = new Map<string, Change[]>()
    for (const [[name = '', ...rest], entry] of changes) {
      if (rest.length > 0) deeper.set(name, [...(deeper.get(name) ?? []), [rest, entry]])
      else if (entry) folder.set(name, entry)
      else folder.delete(name)
    }
    for (const [name, inside] of deeper) {
      const inner = await edit(folder.get(name), inside)
      if (inner.size > 0) folder.set(name, { mode: folderMode, blob: await writeFolder(scratch, inner) })
      else if (folder.get(name)?.mode === folderMode) folder.delete(name)
    }
    return folder
  }
  const changes = [...entries].map(([path, entry]): Change => [partsOf(path), entry])
  return changes.length > 0 ? writeFolder(scratch, await edit({ mode: folderMode, blob: tree }, changes)) : tree
}
