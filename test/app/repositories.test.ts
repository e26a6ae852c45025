import { join } from 'node:path'
import { expect, test } from 'vitest'
import { Checkout } from '../../sandbox/checkout.ts'
import { Peer } from '../../sandbox/peer.ts'
import { beforePublishing, privateRepository, updateIdentity } from '../../sandbox/private-network.ts'
import { until } from '../../sandbox/until.ts'
import { newSandbox, startHost } from '../support/host'

async function hostOn(peer, folder) {
  const host = startHost(peer.sandbox, peer.env, [folder])
  await until('the folders', () => host.workspace.settled)
  return host
}

async function publish(checkout, visibility) {
  const host = await hostOn(checkout.peer, checkout.path)
  host.ui.answer('sample', 'Sample data', visibility)
  await host.run('publish')
  return { host, rid: checkout.rad('.'), notice: host.ui.told.at(-1) }
}

function offline() {
  const checkout = new Checkout(new Peer(newSandbox(), 'maintainer'), 'sample')
  checkout.git('init')
  checkout.commit('Start the project', { 'a.txt': 'a\n' })
  return checkout
}

test.each(['Public', 'Private'])(
  'publish (%s) with the node stopped says so, gives the id and starts it',
  async (kind) => {
    const checkout = offline()
    const { host, rid, notice } = await publish(checkout, kind)
    expect(notice.message).toBe(`Saved locally only: your node is stopped. The id of sample is ${rid}.`)
    expect(checkout.rad('ls', `--${kind.toLowerCase()}`)).toContain('Sample data')
    await host.ui.press('Copy ID')
    expect(host.ui.clipboard).toBe(rid)
    await host.ui.press('Start Node')
    await expect.poll(() => host.workspace.node.value.running.value).toBe(true)
  },
)

test('publish with no peer connected says that it is saved locally only', async () => {
  const checkout = offline()
  await checkout.peer.start()
  expect((await publish(checkout, 'Public')).notice.message).toContain(
    'Saved locally only: your node is connected to no peer',
  )
})

test('a published repository is offered to a connected peer, who clones it from the list into a folder of its name', async () => {
  const sandbox = newSandbox()
  const { owner, guest } = await beforePublishing(sandbox)
  const { rid, notice } = await publish(owner, 'Public')
  expect(notice.message).toBe(`Peers can now clone sample from your node. Its id is ${rid}.`)

  await until('its announcement', () => guest.rad('node', 'routing').includes(rid))
  const host = await hostOn(guest, sandbox.folder('work'))
  const folder = join(sandbox.root, 'sample')
  host.ui.answer(rid, 'All peers', ({ value }) => value)
  await host.run('clone')
  await host.ui.press('Open in New Window')
  expect(host.ui.shown.at(-1)).toEqual({ type: 'openFolder', what: [folder, true] })
})

test('a private repository is cloned through a seed, once a delegate has allowed the guest', async () => {
  const sandbox = newSandbox()
  const { owner, guest } = await privateRepository(sandbox)
  const host = await hostOn(guest, sandbox.folder('work'))
  const clone = (...folder) => {
    host.ui.answer({ typed: owner.rid }, 'All peers', owner.peer.nid, ...folder)
    return host.run('clone')
  }
  await expect(clone()).rejects.toThrow(`it is private and a delegate must first allow you, did:key:${guest.nid}`)

  updateIdentity(owner, 'Add a delegate', `--delegate=did:key:${guest.nid}`)
  await clone(join(sandbox.root, 'work', 'sample'))
  expect(host.ui.told.at(-1).message).toContain('Cloned into')
  await expect.poll(() => host.workspace.find(owner.rid)?.name).toBe('sample')
})
