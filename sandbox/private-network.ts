import { Checkout } from './checkout.ts'
import { connectedPeers } from './network.ts'
import type { Peer } from './peer.ts'
import type { Sandbox } from './sandbox.ts'

/** Two connected nodes, and a git repository of the first that is not on Radicle yet. */
export async function beforePublishing(sandbox: Sandbox): Promise<{ owner: Checkout; guest: Peer }> {
  const [first, guest] = await connectedPeers(sandbox)
  const owner = new Checkout(first, 'sample')
  owner.git('init')
  owner.commit('Start the project', { 'a.txt': 'a\n' })
  return { owner, guest }
}

/** Two connected nodes, and a private repository of the first that the second is not allowed into yet. */
export async function privateRepository(sandbox: Sandbox): Promise<{ owner: Checkout; guest: Peer }> {
  const { owner, guest } = await beforePublishing(sandbox)
  const details = ['--name', 'sample', '--description', 'Sample data', '--default-branch', 'main']
  owner.rad('init', ...details, '--private', '--no-confirm', '--set-upstream')
  owner.rid = owner.rad('.')
  return { owner, guest }
}

/** Proposes a change to the identity with the flags of `rad id update`, and gives the revision's id. */
export function updateIdentity(delegate: Checkout, title: string, ...flags: string[]): string {
  return delegate.rad('id', 'update', '--no-confirm', '--quiet', `--title=${title}`, '--description=', ...flags)
}

export function fetchFrom(checkout: Checkout, seed: Peer): void {
  checkout.rad('sync', '--fetch', '--seed', seed.nid)
}
