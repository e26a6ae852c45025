import type { Choice } from '../../app/ui'
import { chooseOrType } from '../../editor/ask'
import { cancellable } from '../../editor/notify'
import { didOf, shortNid } from '../../model/ids'
import { connectedPeers, connectTo } from '../../radicle/node'
import type { Rad } from '../../radicle/rad'
import { nidIn } from './peer-choice'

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
export async function askForSeed(rad: Rad, title: string): Promise<string> {
  const connected = await connectedPeers(rad).catch(() => [])
  const choices = connected.map(({ nid, address }): Choice<Seed> => ({
    value: { nid },
    icon: 'server',
    label: address,
    description: didOf(nid),
  }))
  const { nid, address } = await chooseOrType(
    'Which seed has it? Choose, or paste its DID, or id@host:port',
    choices,
    typedSeed,
    { title },
  )
  if (address !== undefined && !connected.some((peer) => peer.nid === nid))
    await cancellable(`Connecting to ${address}`, (signal) => connectTo(rad, nid, address, { signal }))
  return nid
}
