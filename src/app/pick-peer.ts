import { bareNid, didOf, nidPattern, shortNid } from '../model/ids'
import { connectedPeers, connectTo } from '../radicle/node'
import type { Rad } from '../radicle/rad'
import type { App } from './app'
import type { Choice } from './ui'

/** With the whole DID, since anyone can take any alias. */
export function peerChoice(nid: string, name: string): Choice<string> {
  return { value: nid, icon: 'person', label: name, description: didOf(nid) }
}

export function nidIn(text: string | undefined): string | undefined {
  const nid = bareNid(text?.trim() ?? '')
  return nidPattern.test(nid) ? nid : undefined
}

/** One of these peers, or any whose DID is pasted. */
export function choosePeer(
  { ui }: App,
  question: string,
  nids: readonly string[],
  nameOf: (nid: string) => string,
): Promise<string> {
  const toChoice = (nid: string) => peerChoice(nid, nameOf(nid))
  return ui.chooseOrType(
    'Choose a peer, or paste a DID',
    [...new Set(nids)].map(toChoice),
    (text) => {
      const nid = nidIn(text)
      return nid === undefined ? undefined : toChoice(nid)
    },
    { title: question },
  )
}

interface Seed {
  nid: string
  /** Given when the node is to dial it first. */
  address?: string | undefined
}

function typedSeed(text: string): Choice<Seed> | undefined {
  const [, id, address] = /^([^@\s]+)(?:@(\S+:\d{1,5}))?$/.exec(text.trim()) ?? []
  const nid = nidIn(id)
  return nid === undefined
    ? undefined
    : { value: { nid, address }, icon: 'server', label: address ?? shortNid(nid), description: didOf(nid) }
}

/** Asks which node has a repository, and connects to it where its address was given. Gives the node's id. */
export async function chooseSeed({ ui }: App, rad: Rad, title: string): Promise<string> {
  const connected = await connectedPeers(rad).catch(() => [])
  const choices = connected.map(({ nid, address }): Choice<Seed> => ({
    value: { nid },
    icon: 'server',
    label: address,
    description: didOf(nid),
  }))
  const { nid, address } = await ui.chooseOrType(
    'Which seed has it? Choose, or paste its DID, or id@host:port',
    choices,
    typedSeed,
    { title },
  )
  if (address !== undefined && !connected.some((peer) => peer.nid === nid))
    await ui.cancellable(`Connecting to ${address}`, (signal) => connectTo(rad, nid, address, { signal }))
  return nid
}
