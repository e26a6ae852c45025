import { execFileSync, spawnSync, type ChildProcess } from 'node:child_process'
import { createPrivateKey, type KeyObject } from 'node:crypto'
import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, unlinkSync, writeFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { base58 } from '@scure/base'
import { freePort, killGroup, type Sandbox } from './sandbox.ts'
import { until } from './until.ts'

interface Config {
  preferredSeeds: string[]
  node: Record<string, unknown>
}

/** In OpenSSH's format the key is the last 32 bytes. The two before it here say that it is an Ed25519 key. */
function nidOf(publicKey: string): string {
  const key = Buffer.from(publicKey.split(' ')[1] ?? '', 'base64').subarray(-32)
  return `z${base58.encode(Uint8Array.of(0xed, 0x01, ...key))}`
}

/** One Radicle identity with a throwaway home, set to reach nothing but loopback. */
export class Peer {
  readonly sandbox: Sandbox
  readonly alias: string
  readonly home: string
  readonly env: NodeJS.ProcessEnv
  readonly nid: string
  private address: string | undefined
  private node: ChildProcess | undefined

  /** Creates the identity, or adopts the one that is already in the home named after `alias`. */
  constructor(sandbox: Sandbox, alias: string, passphrase = '') {
    this.sandbox = sandbox
    this.alias = alias
    this.home = join(sandbox.root, alias)
    this.env = { ...sandbox.env, HOME: this.home, RAD_HOME: this.home, RAD_PASSPHRASE: passphrase }
    const publicKey = join(this.home, 'keys', 'radicle.pub')
    if (!existsSync(publicKey)) sandbox.fill([alias], passphrase, () => this.rad('auth', '--alias', alias))
    this.configure({ network: 'test', peers: { type: 'static' }, listen: [], connect: [] })
    this.nid = nidOf(readFileSync(publicKey, 'utf8'))
    writeFileSync(join(this.home, '.gitconfig'), `[user]\nname = ${alias}\nemail = ${alias}@${this.nid}\n`)
    // Also ends a node that the editor started.
    sandbox.onClose(() => this.hasSocket() && spawnSync('rad', ['node', 'stop'], { env: this.env, timeout: 5000 }))
  }

  run(
    file: string,
    args: string[],
    options: { cwd?: string; input?: string | Buffer; env?: NodeJS.ProcessEnv } = {},
  ): string {
    try {
      const settings = { env: this.env, cwd: this.sandbox.root, maxBuffer: 2 ** 30, ...options }
      return execFileSync(file, args, { ...settings, encoding: 'utf8', stdio: 'pipe' }).trim()
    } catch (error) {
      const { stdout, stderr } = error as { stdout?: string; stderr?: string }
      throw new Error(`${file} ${args.join(' ')}\n${stdout ?? ''}${stderr ?? ''}`, { cause: error })
    }
  }

  rad(...args: string[]): string {
    return this.run('rad', args)
  }

  storage(rid: string): string {
    return join(this.home, 'storage', rid.replace('rad:', ''))
  }

  /** Lets two peers see each other's writes with no node running. */
  shareStorageOf(other: Peer): this {
    mkdirSync(join(other.home, 'storage'), { recursive: true })
    rmSync(join(this.home, 'storage'), { recursive: true, force: true })
    symlinkSync(relative(this.home, join(other.home, 'storage')), join(this.home, 'storage'))
    return this
  }

  /** Ends `shareStorageOf`, and leaves this peer with an empty storage. */
  leaveSharedStorage(): void {
    unlinkSync(join(this.home, 'storage'))
    mkdirSync(join(this.home, 'storage'))
  }

  /** The key of a peer that has no passphrase. In OpenSSH's format its 32 secret bytes precede the last public ones. */
  privateKey(): KeyObject {
    const file = Buffer.from(readFileSync(join(this.home, 'keys', 'radicle'), 'utf8').replace(/-.*-/g, ''), 'base64')
    const publicKey = Buffer.from(base58.decode(this.nid.slice(1)).subarray(2))
    const end = file.lastIndexOf(publicKey)
    const [d, x] = [file.toString('base64url', end - 32, end), publicKey.toString('base64url')]
    return createPrivateKey({ key: { kty: 'OKP', crv: 'Ed25519', d, x }, format: 'jwk' })
  }

  /** Sets the addresses of the node without starting it. */
  async wire(...seeds: Peer[]): Promise<void> {
    this.address ??= `127.0.0.1:${await freePort()}`
    const connect = seeds.map((seed) => `${seed.nid}@${seed.address ?? ''}`)
    this.configure({ listen: [this.address], ...(seeds.length > 0 && { connect }) })
  }

  async start(...seeds: Peer[]): Promise<void> {
    await this.wire(...seeds)
    this.node = this.sandbox.spawn(`${this.alias}-node`, 'radicle-node', ['--force'], this.env)
    await until(`the node of ${this.alias}`, () => this.hasSocket() && this.rad('node', 'status', '--only', 'nid'))
    for (const seed of seeds) await this.connected(seed)
  }

  private hasSocket(): boolean {
    return existsSync(join(this.home, 'node', 'control.sock'))
  }

  private async connected(seed: Peer): Promise<void> {
    await until(`a connection to ${seed.alias}`, () => new RegExp(`${seed.nid}.*✓`).test(this.rad('node', 'sessions')))
  }

  /** Ends the node as a crash would, leaving its socket behind. */
  async kill(): Promise<void> {
    if (this.node) await killGroup(this.node)
  }

  /** A node keeps the session of a peer that went away, and refuses that peer's return, until it next writes to it. */
  async dropSessions(): Promise<void> {
    await this.kill()
    await this.start()
  }

  private configure(node: Record<string, unknown>): void {
    const file = join(this.home, 'config.json')
    const config = JSON.parse(readFileSync(file, 'utf8')) as Config
    writeFileSync(file, JSON.stringify({ ...config, preferredSeeds: [], node: { ...config.node, ...node } }, null, 2))
  }
}
