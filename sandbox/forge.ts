import { createPublicKey, generateKeyPairSync, sign, type KeyObject } from 'node:crypto'
import { mkdirSync, renameSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { base58 } from '@scure/base'
import type { Checkout } from './checkout.ts'
import { Pack } from './pack.ts'

const typeNames = { patch: 'xyz.radicle.patch', job: 'xyz.radworks.job' }
type Kind = keyof typeof typeNames

function sized(...values: (Buffer | string)[]): Buffer {
  return Buffer.concat(
    values.flatMap((value) => {
      const length = Buffer.alloc(4)
      length.writeUInt32BE(value.length)
      return [length, Buffer.from(value)]
    }),
  )
}

/** Someone who signs entries: by default a new key with no Radicle home. */
export class Author {
  readonly alias: string
  readonly nid: string
  readonly key: KeyObject
  private readonly publicKey: Buffer

  constructor(alias: string, key = generateKeyPairSync('ed25519').privateKey) {
    this.alias = alias
    this.key = key
    this.publicKey = Buffer.from(createPublicKey(key).export({ format: 'jwk' }).x ?? '', 'base64url')
    this.nid = `z${base58.encode(Uint8Array.from(Buffer.concat([Buffer.of(0xed, 1), this.publicKey])))}`
  }

  /** The `gpgsig` header of an entry. */
  envelope(tree: string): string {
    const signature = sized('ssh-ed25519', sign(null, Buffer.from(tree, 'hex'), this.key))
    const fields = sized(sized('ssh-ed25519', this.publicKey), 'radicle', '', 'sha256', signature)
    const lines = Buffer.concat([Buffer.from('SSHSIG\0\0\0\x01'), fields])
      .toString('base64')
      .match(/.{1,70}/g)
    return ['-----BEGIN SSH SIGNATURE-----', ...(lines ?? []), '-----END SSH SIGNATURE-----'].join('\n ')
  }
}

export interface EntryOptions {
  parents?: string[]
  related?: string[]
  /** In seconds. */
  at?: number
  badSignature?: boolean
  /** Whose namespace gets the entry, when that is not its author's. */
  holder?: Author
}

/**
 * Writes signed entries straight into storage. rad signs every ref again on each write, which is too slow for large
 * fixtures, and it will not write the damaged or dishonest entries that a peer can send.
 */
export class Forge {
  private readonly checkout: Checkout
  private readonly pack = new Pack()
  private readonly identity: string
  private readonly peers = new Map<Author, { refs: Map<string, string>; unwritten: Set<string>; signed?: string }>()

  constructor(checkout: Checkout) {
    this.checkout = checkout
    this.identity = checkout.storageGit('rev-parse', `refs/namespaces/${checkout.peer.nid}/refs/rad/root`)
  }

  /** A commit whose tree is just these files. */
  commit(author: Author, message: string, parent: string, files: Record<string, string>): string {
    return this.addCommit(author, this.pack.tree(files), [parent], message)
  }

  /** Adds an entry to the object `id`, or with no id starts one. Gives the entry's id. */
  entry(kind: Kind, id: string | undefined, author: Author, actions: unknown[], options: EntryOptions = {}): string {
    const { parents = id === undefined ? [] : [id], related = [], at, badSignature, holder = author } = options
    const tree = this.pack.tree({
      manifest: JSON.stringify({ typeName: typeNames[kind], version: 1 }),
      ...Object.fromEntries(actions.map((action, index) => [index, JSON.stringify(action)])),
    })
    const trailers = [...related.map((commit) => `Rad-Related: ${commit}`), `Rad-Resource: ${this.identity}`]
    const signature = `gpgsig ${author.envelope(badSignature ? this.identity : tree)}\n`
    const all = [...parents, ...related, this.identity]
    const entry = this.addCommit(author, tree, all, `Sample entry\n\n${trailers.join('\n')}`, at, signature)
    const peer = this.peers.get(holder) ?? { refs: new Map<string, string>(), unwritten: new Set<string>() }
    const ref = `refs/cobs/${typeNames[kind]}/${id ?? entry}`
    this.peers.set(holder, peer)
    peer.refs.set(ref, entry)
    peer.unwritten.add(ref)
    return entry
  }

  patch(author: Author, title: string, base: string, head: string, options: EntryOptions = {}): string {
    const actions = [
      { type: 'revision', description: 'Sample data.', base, oid: head },
      { type: 'edit', title, target: 'delegates' },
    ]
    return this.entry('patch', undefined, author, actions, { related: [base, head], ...options })
  }

  job(author: Author, commit: string, options: EntryOptions = {}): string {
    return this.entry('job', undefined, author, [{ Request: { oid: commit } }], { related: [commit], ...options })
  }

  /** A run of its own job, finished unless `reason` is left out. */
  run(author: Author, commit: string, reason?: string, options: EntryOptions & { log?: string } = {}) {
    const [job, uuid] = [this.job(author, commit, options), crypto.randomUUID()]
    const log = options.log ?? 'https://no.url.example.com/'
    const started = this.entry('job', job, author, [{ Run: { uuid, log } }], options)
    const finish = (result: string) =>
      this.entry('job', job, author, [{ Finished: { uuid, reason: result } }], { ...options, parents: [started] })
    if (reason !== undefined) finish(reason)
    return { job, uuid, finish }
  }

  /** Stores everything so far, with each author's signed refs last, as a fetch does. */
  flush(): void {
    const files: [string, string][] = []
    for (const [author, peer] of [...this.peers].filter(([, { unwritten }]) => unwritten.size > 0)) {
      const parent = peer.signed === undefined ? [] : [['refs/rad/sigrefs-parent', peer.signed] as const]
      const listed = [...peer.refs, ['refs/rad/root', this.identity] as const, ...parent]
      const refs = listed
        .sort(([a], [b]) => (a < b ? -1 : 1))
        .map(([name, target]) => `${target} ${name}\n`)
        .join('')
      const tree = this.pack.tree({ refs, signature: sign(null, Buffer.from(refs), author.key) })
      peer.signed = this.addCommit(author, tree, peer.signed === undefined ? [] : [peer.signed], 'Update signed refs')
      const namespace = `refs/namespaces/${author.nid}`
      for (const ref of peer.unwritten) files.push([`${namespace}/${ref}`, peer.refs.get(ref) ?? ''])
      files.push([`${namespace}/refs/rad/root`, this.identity], [`${namespace}/refs/rad/sigrefs`, peer.signed])
      peer.unwritten.clear()
    }
    const { peer, rid } = this.checkout
    peer.run('git', ['index-pack', '--stdin'], { cwd: peer.storage(rid), input: this.pack.take() })
    for (const [name, target] of files) {
      const file = join(peer.storage(rid), name)
      mkdirSync(dirname(file), { recursive: true })
      writeFileSync(`${file}.lock`, `${target}\n`)
      renameSync(`${file}.lock`, file)
    }
  }

  private addCommit(author: Author, tree: string, parents: string[], message: string, at?: number, more = ''): string {
    const person = `${author.alias} <${author.alias}@${author.nid}> ${at ?? Math.floor(Date.now() / 1000)} +0000`
    const links = [`tree ${tree}`, ...[...new Set(parents)].map((parent) => `parent ${parent}`)].join('\n')
    return this.pack.add('commit', `${links}\nauthor ${person}\ncommitter ${person}\n${more}\n${message}\n`)
  }
}
