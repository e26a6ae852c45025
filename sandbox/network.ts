import { join } from 'node:path'
import { Checkout, type Files } from './checkout.ts'
import { Peer } from './peer.ts'
import type { Sandbox } from './sandbox.ts'

export interface Pair {
  /** The delegate, whose working copy the editor opens. */
  maintainer: Checkout
  contributor: Checkout
}

/** Two running nodes on loopback, each with a working copy of one repository. */
export async function twoNodes(sandbox: Sandbox, files: Files, name = 'sample'): Promise<Pair> {
  const [first, second] = [new Peer(sandbox, 'maintainer'), new Peer(sandbox, 'contributor')]
  const maintainer = Checkout.init(first, name, files)

  await second.start()
  await first.start(second)
  return { maintainer, contributor: await maintainer.cloneTo(second) }
}

/** Two running nodes on loopback, for `publish`. */
export async function connectedPeers(sandbox: Sandbox): Promise<[Peer, Peer]> {
  const [first, second] = [new Peer(sandbox, 'maintainer'), new Peer(sandbox, 'contributor')]
  await second.start()
  await first.start(second)
  return [first, second]
}

/** A new repository of the first peer, which the second has cloned. */
export async function publish([first, second]: [Peer, Peer], files: Files, name: string): Promise<Pair> {
  // With the node in reach, rad would wait five seconds for a peer to fetch the repository.
  const maintainer = Checkout.init(first, name, files, { RAD_SOCKET: join(first.home, 'no-node') })
  first.rad('seed', maintainer.rid, '--scope', 'all', '--no-fetch')
  return { maintainer, contributor: await maintainer.cloneTo(second, 'all', name) }
}

/** Two identities on one storage, with no node running. */
export function twoPeers(sandbox: Sandbox, files: Files, passphrase = '', name = 'sample'): Pair {
  const peers = () => [new Peer(sandbox, 'maintainer', passphrase), new Peer(sandbox, 'contributor')] as const
  sandbox.fill(['maintainer', 'maintainer-work', 'contributor', 'contributor-work'], [files, passphrase, name], () => {
    const [first, second] = peers()
    Checkout.init(first, name, files).copyFor(second.shareStorageOf(first))
  })
  const [first, second] = peers()
  const pair = { maintainer: Checkout.adopt(first, name), contributor: Checkout.adopt(second, 'copy') }
  // A copied index has the times of the files that it was copied from.
  for (const checkout of Object.values(pair)) checkout.git('update-index', '-q', '--refresh')
  return pair
}

/** As `twoNodes`, with several repositories. They are made before the nodes start, since rad would wait to announce each. */
export async function severalRepositories(sandbox: Sandbox, names: readonly string[]): Promise<Pair[]> {
  const [first, second] = [new Peer(sandbox, 'maintainer'), new Peer(sandbox, 'contributor')]
  const made = names.map((name) => ({ name, maintainer: Checkout.init(first, name, { [name]: '' }) }))
  await second.start()
  await first.start(second)
  const pairs: Pair[] = []
  for (const { name, maintainer } of made)
    pairs.push({ maintainer, contributor: await maintainer.cloneTo(second, 'all', name) })
  return pairs
}
