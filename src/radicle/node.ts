import { connect } from 'node:net'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { PassThrough } from 'node:stream'
import { Failure } from '../model/failure'
import type { Env, RunOptions } from '../system/runner'
import { complaintOf, tableRows, type Rad } from './rad'

export function controlSocket(rad: Rad): string {
  return rad.runner.env['RAD_SOCKET'] ?? join(rad.home, 'node', 'control.sock')
}

export interface NodeListener {
  onOpen(): void
  onEvent(type: string, rid: string | undefined): void
  onClose(): void
}

function follow(lines: NodeJS.ReadableStream, listener: NodeListener): void {
  createInterface({ input: lines })
    .on('error', () => undefined)
    .on('line', (line) => {
      listener.onEvent(/"type":"(\w+)"/.exec(line)?.[1] ?? '', /"rid":"(rad:\w+)"/.exec(line)?.[1])
    })
}

function listenThroughRad(rad: Rad, listener: NodeListener): { dispose(): void } {
  const abort = new AbortController()
  const { signal } = abort
  const listen = async () => {
    if (!(await isNodeRunning(rad)) || signal.aborted) return
    listener.onOpen()
    const lines = new PassThrough()
    follow(lines, listener)
    await rad.attempt(['node', 'events'], { signal, timeoutMs: Infinity, onOutput: (chunk) => lines.write(chunk) })
  }
  void listen()
    .catch(() => undefined)
    .then(() => {
      if (!signal.aborted) listener.onClose()
    })
  return { dispose: abort.abort.bind(abort) }
}

/**
 * Follows the node as `rad node events` does, but where it can with no process to keep alive or to leave behind.
 * The connection also ends when the node is killed, which no file shows.
 */
export function listenToNode(rad: Rad, listener: NodeListener): { dispose(): void } {
  if (!rad.runner.platform.opensUnixSockets) return listenThroughRad(rad, listener)
  const socket = connect(controlSocket(rad), () => {
    socket.write('{"command":"subscribe"}\n')
    listener.onOpen()
  })
  const onClose = () => {
    listener.onClose()
  }
  follow(socket.on('close', onClose), listener)
  return { dispose: () => socket.off('close', onClose).destroy() }
}

/** Some builds of rad give no version, so its age is told by whether it understands the question. */
export class RadTooOld extends Failure {
  constructor(version: string, path: string) {
    super(
      'invalid',
      `Your rad is too old: the extension needs Radicle 1.5 or later, and ${path} is ${version}. Update Radicle.`,
    )
  }
}

/** Throws `RadTooOld` for a rad before 1.5, for which the node would always seem to be stopped. */
export async function isNodeRunning(rad: Rad): Promise<boolean> {
  const outcome = await rad.attempt(['node', 'status', '--only', 'nid'])
  if (outcome.code !== 0 && /--only|unexpected argument|invalid option/i.test(complaintOf(outcome)))
    throw new RadTooOld(await rad.version(), rad.path)
  return outcome.code === 0
}

export async function startNode(rad: Rad, signing: Env): Promise<void> {
  const said = await rad.text(['node', 'start'], { env: signing, timeoutMs: 60_000 })
  if (!(await isNodeRunning(rad))) throw new Failure('rejected', `The node did not start. ${said.slice(-600)}`)
}

export async function stopNode(rad: Rad): Promise<void> {
  await rad.text(['node', 'stop'])
}

export async function connectedPeers(rad: Rad): Promise<{ nid: string; address: string }[]> {
  return tableRows(await rad.text(['node', 'sessions'])).flatMap((row) => {
    const [, nid, address] = /^(z6Mk\w{44}) +(\S+) +✓/.exec(row) ?? []
    return nid && address ? { nid, address } : []
  })
}

/** rad exits 0 whether or not the peer answered. */
export async function connectTo(rad: Rad, nid: string, address: string, options: RunOptions): Promise<void> {
  const said = await rad.text(['node', 'connect', `${nid}@${address}`], { ...options, timeoutMs: 60_000 })
  if (!(await connectedPeers(rad)).some((peer) => peer.nid === nid))
    throw new Failure('rejected', `Your node could not connect to ${address}. ${said.slice(-300)}`)
}

export interface SeedStatus {
  /** Shortened by rad. */
  nid: string
  alias: string
  inSync: boolean
}

export async function seedStatuses(rad: Rad, rid: string): Promise<SeedStatus[]> {
  return tableRows(await rad.text(['sync', 'status', rid])).flatMap((row) => {
    const [, nid, alias = '', mark] = /^(z6Mk\S+) +(\S*?) *([✓✗]) +[0-9a-f]{7} /.exec(row) ?? []
    return nid ? { nid, alias, inSync: mark === '✓' } : []
  })
}
