import { readdir, readFile } from 'node:fs/promises'
import { join } from 'node:path'
import pLimit from 'p-limit'
import type { Git } from '../../git/git'
import { withObjects, type ReadObject } from '../../git/objects'
import { nidPattern, oidPattern } from '../../model/ids'
import { limits } from '../../model/limits'
import { statOf, textOf } from '../../system/files'
import { pace } from '../../system/pace'
import { aliasOnEntry, latestAlias } from './alias'
import { documentAt } from './past-identity'

export const typeNames = {
  patch: 'xyz.radicle.patch',
  issue: 'xyz.radicle.issue',
  job: 'xyz.radworks.job',
  identity: 'xyz.radicle.id',
} as const

/** A branch is no object, but it too has a tip for each peer. Its id is its name. */
export type ObjectType = keyof typeof typeNames | 'branch'
/** An object's newest entry, by the peer whose namespace holds it. */
export type Tips = ReadonlyMap<string, string>
export type Changes = Record<ObjectType, Set<string>>
type PeerRefs = Record<ObjectType, Map<string, string>>

/** About a thousand refs, which is what is taken in between two pauses. */
const slice = { bytes: 100_000, refs: 1000 }

const cobTypes = Object.keys(typeNames) as (keyof typeof typeNames)[]
const types: ObjectType[] = [...cobTypes, 'branch']
const byType = <T>(make: () => T) => Object.fromEntries(types.map((type) => [type, make()])) as Record<ObjectType, T>
const prefixes = new Map(cobTypes.map((type) => [` refs/cobs/${typeNames[type]}/`, type]))
const branchPrefix = ' refs/heads/'

export function refName(nid: string, type: ObjectType, id: string): string {
  return `refs/namespaces/${nid}/refs/${type === 'branch' ? 'heads' : `cobs/${typeNames[type]}`}/${id}`
}

/** Reads the `refs` file of a peer's signed refs: a line for each ref, with its target first. */
export function parseSignedRefs(data: Buffer, refs: PeerRefs = byType(() => new Map<string, string>())): PeerRefs {
  for (let at = 0; at < data.length;) {
    const found = data.indexOf(10, at)
    const end = found < 0 ? data.length : found
    // Each string is cut from the bytes, since a slice of one big string would keep all of it alive.
    const middle = end - at > 80 ? data.toString('latin1', at + 40, end - 40) : ''
    const type = prefixes.get(middle)
    if (type) {
      const [tip, id] = [data.toString('latin1', at, at + 40), data.toString('latin1', end - 40, end)]
      if (oidPattern.test(tip) && oidPattern.test(id)) refs[type].set(id, tip)
    } else if (middle !== `${branchPrefix}patches/`) {
      const nameAt = at + 40 + branchPrefix.length
      const isBranch = nameAt < end && data.toString('latin1', at + 40, nameAt) === branchPrefix
      const tip = data.toString('latin1', at, at + 40)
      if (isBranch && oidPattern.test(tip)) refs.branch.set(data.toString('utf8', nameAt, end), tip)
    }
    at = end + 1
  }
  return refs
}

/**
 * Which patches, issues and jobs a repository holds. Every write replaces the writer's signed refs, which list all of
 * its other refs, so one small file for each peer tells what changed however large the repository is. A local write
 * replaces them last, but a fetch does so first: what they list may still be on its way.
 */
export class SignedRefs {
  readonly objects = byType(() => new Map<string, Map<string, string>>())
  readonly aliases = new Map<string, string>()
  /** The commit of each peer's signed refs, as last read. */
  readonly heads = new Map<string, string>()
  /** The identity that the delegates agree on, as last read. */
  document: string | undefined
  private readonly held = new Map<string, PeerRefs>()
  private readonly parsing = pLimit(1)
  private readonly pause = pace()
  private packed = { stamp: '', heads: new Map<string, string>(), identity: '' }
  private identity = ''

  constructor(
    private readonly storage: Git,
    private readonly onUnreadable: (nid: string) => void,
  ) {}

  /** The files that change whenever anything in the repository does. */
  async files(): Promise<string[]> {
    const loose = (await this.peers()).map((nid) => this.looseFile(nid))
    const { dir } = this.storage
    // What the delegates agree on is worked out after their refs have been written.
    const branches = await readdir(join(dir, 'refs', 'heads'), { recursive: true }).catch(() => [])
    const agreed = [
      join('rad', 'id'),
      ...branches.filter((name) => !name.endsWith('.lock')).map((name) => join('heads', name)),
    ]
    return [join(dir, 'packed-refs'), join(dir, 'HEAD'), ...agreed.map((name) => join(dir, 'refs', name)), ...loose]
  }

  /** When the signed refs of anyone but `own` were last replaced, in milliseconds. */
  async fetchedAt(own: string): Promise<number> {
    const others = [...this.heads.keys()].filter((nid) => nid !== own)
    const files = await Promise.all(others.map((nid) => statOf(this.looseFile(nid))))
    return files.reduce((latest, file) => Math.max(latest, file?.mtimeMs ?? 0), 0)
  }

  /** For each of these, the peers whose ref is already where their signed refs say. */
  inPlace(type: ObjectType, ids: readonly string[]): Promise<Map<string, Set<string>>> {
    return withObjects(this.storage, 0, async (read) => {
      const peersOf = async (id: string) => {
        const tips = [...(this.objects[type].get(id) ?? [])]
        const found = await Promise.all(tips.map(([nid]) => read(refName(nid, type, id))))
        return [id, new Set(tips.filter(([, tip], index) => found[index]?.id === tip).map(([nid]) => nid))] as const
      }
      return new Map(await Promise.all(ids.map(peersOf)))
    })
  }

  async update(): Promise<Changes> {
    const heads = await this.readHeads()
    const moved = [...heads].filter(([nid, head]) => this.heads.get(nid) !== head)
    const identity = await this.readIdentity()
    const [document, read] = await withObjects(this.storage, limits.processOutputBytes, (readObject) =>
      Promise.all([
        identity === this.identity ? this.document : documentAt(readObject, identity),
        Promise.all(
          moved.map(async ([nid, head]) => ({ nid, head, refs: await this.readPeer(readObject, nid, head) })),
        ),
      ]),
    )
    const changes = byType(() => new Set<string>())
    for (const { nid, head, refs } of read) {
      this.heads.set(nid, head)
      await this.pause()
      if (refs) await this.replace(nid, refs, changes)
      else this.onUnreadable(nid)
    }
    for (const nid of this.heads.keys()) {
      if (heads.has(nid)) continue
      await this.replace(nid, parseSignedRefs(Buffer.of()), changes)
      this.heads.delete(nid)
    }
    if (identity !== this.identity) changes.identity.add(identity)
    this.document = document
    this.identity = identity
    return changes
  }

  /** A text that changes with anyone's signed refs, and with the agreed identity. */
  get stamp(): string {
    return [...this.heads.values(), this.identity].join()
  }

  private async readIdentity(): Promise<string> {
    const loose = await textOf(join(this.storage.dir, 'refs', 'rad', 'id'))
    return loose?.trim() ?? this.packed.identity
  }

  private async readPeer(read: ReadObject, nid: string, head: string) {
    const data = (await read(`${head}:refs`))?.data
    if (!data) return undefined
    const refs = await this.parsing(async () => {
      const found = parseSignedRefs(Buffer.of())
      for (let at = 0, end: number; at < data.length; at = end) {
        end = data.indexOf(10, at + slice.bytes) + 1 || data.length
        await this.pause()
        parseSignedRefs(data.subarray(at, end), found)
      }
      return found
    })
    let alias = (await latestAlias(read, nid, head, data)) ?? this.aliases.get(nid)
    for (const [tip] of cobTypes.map((type) => refs[type].values()))
      if (tip !== undefined) alias ??= await aliasOnEntry(read, nid, tip)
    if (alias !== undefined) this.aliases.set(nid, alias)
    return refs
  }

  private async replace(nid: string, refs: PeerRefs, changes: Changes): Promise<void> {
    let seen = 0
    for (const type of types) {
      const before = this.held.get(nid)?.[type] ?? new Map<string, string>()
      const objects = this.objects[type]
      for (const [id, tip] of refs[type]) {
        if (++seen % slice.refs === 0) await this.pause()
        if (before.get(id) === tip) continue
        objects.set(id, new Map(objects.get(id)).set(nid, tip))
        changes[type].add(id)
      }
      for (const id of before.keys()) {
        if (refs[type].has(id)) continue
        objects.get(id)?.delete(nid)
        if (objects.get(id)?.size === 0) objects.delete(id)
        changes[type].add(id)
      }
    }
    this.held.set(nid, refs)
  }

  private looseFile(nid: string): string {
    return join(this.storage.dir, 'refs', 'namespaces', nid, 'refs', 'rad', 'sigrefs')
  }

  private async peers(): Promise<string[]> {
    const folders = await readdir(join(this.storage.dir, 'refs', 'namespaces')).catch(() => [])
    return [...new Set([...folders.filter((name) => nidPattern.test(name)), ...(await this.readPacked()).keys()])]
  }

  private async readHeads(): Promise<Map<string, string>> {
    const peers = await this.peers()
    const loose = await Promise.all(peers.map((nid) => textOf(this.looseFile(nid))))
    // After the loose files, since `git gc` writes the packed refs before it removes those.
    const packed = await this.readPacked()
    const heads = new Map<string, string>()
    for (const [index, nid] of peers.entries()) {
      const head = loose[index]?.trim() ?? packed.get(nid)
      if (head !== undefined && oidPattern.test(head)) heads.set(nid, head)
    }
    return heads
  }

  private async readPacked(): Promise<Map<string, string>> {
    const file = join(this.storage.dir, 'packed-refs')
    const info = await statOf(file)
    const stamp = info ? `${info.ino} ${info.mtimeMs} ${info.size}` : ''
    if (stamp !== this.packed.stamp) {
      const text = info ? await readFile(file, 'latin1') : ''
      const lines = text.matchAll(/^(\w{40}) refs\/namespaces\/(\w+)\/refs\/rad\/sigrefs$/gm)
      const identity = /^(\w{40}) refs\/rad\/id$/m.exec(text)?.[1] ?? ''
      this.packed = { stamp, identity, heads: new Map([...lines].map(([, head = '', nid = '']) => [nid, head])) }
    }
    return this.packed.heads
  }
}
