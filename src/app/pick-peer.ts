import { Failure } from '../model/failure'
import { didOf, nidIn, shortNid, unwrapped } from '../model/ids'
import { nameOf, type Names } from '../model/network/people'
import { connectedPeers, connectTo } from '../radicle/node'
import type { Rad } from '../radicle/rad'
import type { Inbox, InboxItem } from '../state/inbox'
import type { App } from './app'
import type { Choice } from './ui'

/** Each with its name and its whole DID, since anyone can take any alias. Blocked peers are marked, and come last. */
export async function peerChoices({ workspace }: App, nids: readonly string[]): Promise<Choice<string>[]> {
  const names = await workspace.namesOf(nids)
  const blocked = new Set(workspace.node.value?.peers.value?.flatMap(({ nid, blocked }) => (blocked ? nid : [])))
  const rank = (nid: string) => (blocked.has(nid) ? 2 : Number(!Object.hasOwn(names, nid)))
  return [...new Set(nids)].sort((a, b) => rank(a) - rank(b)).map((nid) => peerChoice(nid, names, blocked.has(nid)))
}

function peerChoice(nid: string, names: Names, isBlocked: boolean): Choice<string> {
  const description = isBlocked ? `blocked · ${didOf(nid)}` : didOf(nid)
  return { value: nid, icon: isBlocked ? 'circle-slash' : 'person', label: nameOf(names, nid), description }
}

/** Every peer that this device has a reason to offer: those of the open repositories, of its policies, and connected ones. */
export async function knownPeers({ workspace, installation }: App): Promise<string[]> {
  const { rad, nid: own } = installation.requireProfile()
  const connected = await connectedPeers(rad).catch(() => [])
  return [
    ...workspace.all.value.flatMap(({ refs, project }) => [...(project.value?.allowed ?? []), ...refs.heads.keys()]),
    ...[...(workspace.node.value?.peers.value ?? []), ...connected].map(({ nid }) => nid),
  ].filter((nid) => nid !== own)
}

/** One of these peers, or any whose DID is pasted. `others` are not offered, but have their name and mark if pasted. */
export async function choosePeer(
  app: App,
  question: string,
  nids: readonly string[],
  others: readonly string[] = [],
): Promise<string> {
  const choices = await peerChoices(app, [...nids, ...others])
  return app.ui.chooseOrType(
    'Choose a peer, or paste a DID',
    choices.filter(({ value }) => nids.includes(value)),
    (text) => {
      const nid = nidIn(text)
      return nid === undefined ? undefined : (choices.find(({ value }) => value === nid) ?? peerChoice(nid, {}, false))
    },
    { title: question },
  )
}

/** Whom to block for an item of the inbox, of those that `candidates` gives. */
export async function chooseSender(
  app: App,
  inbox: Inbox,
  key: string | undefined,
  candidates: (inbox: Inbox, item: InboxItem, own: string) => string[],
): Promise<string> {
  const item = inbox.items.value.get(key ?? '')
  if (!item) throw new Failure('invalid', 'That notification is no longer in the inbox.')
  const nids = candidates(inbox, item, app.installation.requireProfile().nid)
  const [only, another] = nids
  if (only === undefined) throw new Failure('invalid', 'Nobody who sent that notification can be blocked this way.')
  if (another === undefined) return only
  const choices = (await peerChoices(app, nids)).map((choice) => ({
    ...choice,
    detail: item.author && (item.author === choice.value ? `Opened the ${item.kind}` : `Added to the ${item.kind}`),
  }))
  return app.ui.choose('Several people took part. Choose the one to block', choices)
}

interface Seed {
  nid: string
  /** Given when the node is to dial it first. */
  address?: string | undefined
}

function typedSeed(text: string): Choice<Seed> | undefined {
  const [, id, address] = /^([^@\s]+)(?:@(\S+:\d{1,5}))?$/.exec(unwrapped(text)) ?? []
  const nid = nidIn(id)
  return nid === undefined
    ? undefined
    : { value: { nid, address }, icon: 'server', label: address ?? shortNid(nid), description: didOf(nid) }
}

/** Asks which node has a repository, and connects to it where its address was given. Gives the node's id. */
export async function chooseSeed(app: App, rad: Rad, title: string): Promise<string> {
  const { ui } = app
  const connected = await connectedPeers(rad).catch(() => [])
  const peers = await peerChoices(
    app,
    connected.map(({ nid }) => nid),
  )
  const choices = peers.map((peer): Choice<Seed> => ({
    ...peer,
    value: { nid: peer.value },
    detail: connected.find(({ nid }) => nid === peer.value)?.address,
  }))
  const { nid, address } = await ui.chooseOrType(
    'Choose a node that has the repository, or paste its DID or its id@host:port',
    choices,
    typedSeed,
    { title },
  )
  if (address !== undefined && !connected.some((peer) => peer.nid === nid))
    await ui.cancellable(`Connecting to ${address}`, (signal) => connectTo(rad, nid, address, { signal }))
  return nid
}
