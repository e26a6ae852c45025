import { parseCommit, parseTree, type ReadObject } from '../../git/objects'
import { failedWith, Failure } from '../../model/failure'
import { shortId } from '../../model/ids'
import { limits, megabytes } from '../../model/limits'
import { signerOf } from './signature'

/** One signed step in the history of a patch, an issue or a job. */
export interface Entry {
  id: string
  tree: string
  /** The earlier entries of the same object. */
  parents: string[]
  /** The commit of the repository's identity as its author knew it, by which Radicle judges the entry. */
  identity: string | undefined
  at: number
  /** Undefined when the signature does not verify; the actions are then not read. */
  signer: string | undefined
  actions: unknown[]
}

function trailers(message: string, name: 'Rad-Related' | 'Rad-Resource'): string[] {
  const block = message.slice(message.trimEnd().lastIndexOf('\n\n') + 1)
  return block
    .split('\n')
    .filter((line) => line.startsWith(`${name}: `))
    .map((line) => line.slice(name.length + 2).trim())
}

async function content(read: ReadObject, id: string, type: string): Promise<Buffer> {
  const object = /^[0-9a-f]{40}$/.test(id) ? await read(id) : undefined
  if (object?.type !== type) throw new Failure('unreadable', `The ${type} ${shortId(id)} is missing from storage.`)
  if (!object.data) throw new Failure('unreadable', `An entry is over the limit of ${megabytes(limits.entryBytes)}.`)
  return object.data
}

function parseAction(data: Buffer): unknown {
  try {
    return JSON.parse(data.toString())
  } catch {
    return undefined
  }
}

function actionsIn(read: ReadObject, tree: Buffer): Promise<unknown[]> {
  // Radicle numbers actions with a signed byte, and passes over any other name.
  const numbered = parseTree(tree).filter(({ name }) => /^\d{1,3}$/.test(name) && Number(name) < 128)
  return Promise.all(
    numbered
      .sort((a, b) => Number(a.name) - Number(b.name))
      .map((file) => content(read, file.id, 'blob').then(parseAction)),
  )
}

/** What an entry says, signed or not: good only for passing over those that are not worth verifying. */
export async function unverifiedActions(read: ReadObject, id: string): Promise<unknown[]> {
  const reading = async () =>
    actionsIn(read, await content(read, parseCommit(await content(read, id, 'commit')).tree, 'tree'))
  return (await orNothing(reading())) ?? []
}

export async function readEntry(read: ReadObject, id: string): Promise<Entry> {
  const { tree, parents, message, committedAt, signatures } = parseCommit(await content(read, id, 'commit'))
  const others = new Set([...trailers(message, 'Rad-Related'), ...trailers(message, 'Rad-Resource')])
  const [signature, extra] = signatures
  const [signer, files] = await Promise.all([
    signature !== undefined && extra === undefined ? signerOf(signature, tree) : undefined,
    content(read, tree, 'tree'),
  ])
  const actions = signer === undefined ? [] : await actionsIn(read, files)
  const [identity] = trailers(message, 'Rad-Resource')
  return {
    id,
    tree,
    parents: parents.filter((parent) => !others.has(parent)),
    identity,
    at: committedAt,
    signer,
    actions,
  }
}

export function entryOrNothing(read: ReadObject, id: string): Promise<Entry | undefined> {
  return orNothing(readEntry(read, id))
}

function orNothing<T>(reading: Promise<T>): Promise<T | undefined> {
  return reading.catch((error: unknown) => {
    if (failedWith(error, 'unreadable')) return undefined
    throw error
  })
}
