import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { Checkout } from '../../sandbox/checkout.ts'
import { twoNodes } from '../../sandbox/network.ts'
import { Peer } from '../../sandbox/peer.ts'
import { fetchFrom, updateIdentity } from '../../sandbox/private-network.ts'
import { until } from '../../sandbox/until.ts'
import { damageNotices } from '../../src/app/tasks/blocking'
import { newSandbox, open, project, startHost } from '../support/host'
import { nodeView } from '../support/node-view'

/** Two nodes, and a visitor's, which is connected only to the maintainer's. */
async function network() {
  const sandbox = newSandbox()
  const { maintainer, contributor } = await twoNodes(sandbox, { 'a.txt': 'a\n' })
  const visitor = new Peer(sandbox, 'visitor')
  await visitor.start(maintainer.peer)
  const { nid } = contributor.peer
  const signedRefs = (checkout) => checkout.storageGit('rev-parse', `refs/namespaces/${nid}/refs/rad/sigrefs`)
  return {
    ...{ sandbox, maintainer, contributor, visitor, nid },
    /** The contributor writes, and the maintainer's node hears of it. */
    async announceOnceMore(title = 'More') {
      const id = contributor.openIssue(title, 'Sample data.')
      contributor.rad('sync', '--announce', '--timeout', '100ms')
      await until('the announcement', () => signedRefs(maintainer) === signedRefs(contributor))
      return id
    },
    visitorClones: () =>
      visitor.rad(
        'clone',
        maintainer.rid,
        join(sandbox.root, 'visit'),
        '--scope',
        'all',
        '--seed',
        maintainer.peer.nid,
      ),
  }
}

function addDelegate({ maintainer, contributor, nid }, threshold) {
  contributor.pushMain()
  fetchFrom(maintainer, contributor.peer)
  updateIdentity(maintainer, 'Add a delegate', `--delegate=did:key:${nid}`, `--threshold=${threshold}`)
  fetchFrom(contributor, maintainer.peer)
}

/** The peers whose refs a node is offered, as git lists them to it. */
const offered = (checkout) => checkout.storageGit('ls-remote', '.', 'refs/namespaces/*/refs/rad/sigrefs')

test('others still clone after a blocked peer announces again, with no window open', async () => {
  const { maintainer, nid, announceOnceMore, visitorClones } = await network()
  await announceOnceMore('Before the block')
  const host = await open(maintainer)
  await host.run('block', { nid })
  host.close()
  await announceOnceMore()
  expect(visitorClones()).toContain('successfully cloned')
})

test('what a block from a terminal broke is mended by any window, and a clone meanwhile gives the seed’s reason', async () => {
  const { sandbox, maintainer, visitor, nid, announceOnceMore } = await network()
  maintainer.rad('block', nid)
  await announceOnceMore()
  const guest = startHost(sandbox, visitor.env, [])
  await until('the profile', () => guest.installation.profile)
  guest.ui.answer('All peers')
  await guest.run('clone', { rid: maintainer.rid })
  expect(guest.ui.told.at(-1).message).toContain('Could not decode server reply')
  expect(guest.ui.told.at(-1).message).not.toContain('private')

  startHost(sandbox, maintainer.peer.env, [])
  await expect.poll(() => offered(maintainer)).not.toContain(nid)
  guest.ui.answer(maintainer.peer.nid, join(sandbox.root, 'visit'))
  await guest.ui.press('Choose a Seed…')
  expect(guest.ui.told.at(-1).message).toContain('Cloned into')
})

test('an unblocked peer is offered again only once their work has been fetched', async () => {
  const { maintainer, contributor, nid, announceOnceMore, visitorClones } = await network()
  const host = await open(maintainer)
  await host.run('block', { nid })
  const id = await announceOnceMore()
  maintainer.rad('unblock', nid)
  await host.workspace.node.value.refreshPolicies()
  expect(offered(maintainer), 'before the fetch').not.toContain(nid)

  fetchFrom(maintainer, contributor.peer)
  await expect.poll(() => offered(maintainer)).toContain(nid)
  expect(maintainer.show(id, 'issue').title).toBe('More')
  expect(visitorClones()).toContain('1 issues')
})

test('a repository that arrives after the block is covered too', async () => {
  const { maintainer, contributor } = await twoNodes(newSandbox(), { 'a.txt': 'a\n' })
  const host = await open(maintainer)
  const { nid } = new Peer(maintainer.peer.sandbox, 'spammer')
  await host.run('block', { nid })
  const theirs = new Checkout(contributor.peer, 'later')
  theirs.git('init')
  theirs.commit('Start', { 'b.txt': 'b\n' })
  const details = ['--name=later', '--description=', '--default-branch=main', `--private`, '--no-confirm']
  theirs.rad('init', ...details)
  theirs.rid = theirs.rad('.')
  updateIdentity(theirs, 'Share it', `--allow=did:key:${maintainer.peer.nid}`)
  const later = await theirs.cloneTo(maintainer.peer, 'all', 'later')
  await expect.poll(() => later.storageGit('config', 'uploadpack.hideRefs')).toBe(`refs/namespaces/${nid}`)
})

test('a co-delegate is blocked only after a question, shows as blocked, and others still clone', async () => {
  const nodes = await network()
  const { maintainer, nid, announceOnceMore, visitorClones } = nodes
  addDelegate(nodes, 1)
  const host = await open(maintainer)
  const view = nodeView(host)
  host.ui.answer(false)
  await expect(host.run('block', { nid })).rejects.toMatchObject({ code: 'cancelled' })
  expect(host.ui.asked[0].detail).toContain('is a delegate of sample')
  expect(maintainer.rad('follow')).not.toContain('block')

  host.ui.answer(true)
  await host.run('block', { nid })
  await expect.poll(view.text).toContain('blocked, so their work does not arrive')
  await expect.poll(view.text).toMatch(/^contributor, blocked$/m)
  expect(view.text()).not.toContain('contributor, in sync')
  await announceOnceMore()
  expect(visitorClones()).toContain('successfully cloned')
})

test('blocking a delegate whom the threshold needs stops every fetch, which is said before and after', async () => {
  const nodes = await network()
  const { maintainer, nid, visitorClones } = nodes
  addDelegate(nodes, 2)
  const host = await open(maintainer)
  host.ui.answer(true)
  await host.run('block', { nid })
  expect(host.ui.asked[0].detail).toContain('your node would stop fetching anyone’s work')
  await expect.poll(nodeView(host).text).toContain('Nobody’s work arrives')
  await host.run('fetch')
  expect(host.ui.told.at(-1).message).toMatch(/^Nothing of sample was fetched. Fetching from .* failed: .*threshold/)
  expect(visitorClones()).toContain('successfully cloned')
})

test('where a blocked peer’s refs cannot be hidden, the damage is said, and its button repairs it', async () => {
  const { maintainer, contributor, nid, announceOnceMore, visitorClones } = await network()
  contributor.pushMain()
  fetchFrom(maintainer, contributor.peer)
  maintainer.rad('block', nid)
  await announceOnceMore()
  updateIdentity(maintainer, 'Add a delegate', `--delegate=did:key:${nid}`, '--threshold=2')
  const host = await open(maintainer)
  const [view, notices] = [nodeView(host), damageNotices(host.app)]
  onTestFinished(() => notices.dispose())
  await expect.poll(() => host.ui.told.at(-1)?.message).toContain('Nobody can clone or fetch sample from your node')
  expect(view.text()).toContain('Others cannot fetch from you')
  await host.ui.press('Unblock and Fetch')
  expect(view.text()).not.toContain('Others cannot fetch from you')
  expect(visitorClones()).toContain('successfully cloned')
})

test('blocking a delegate of a repository that is not open is asked about too', async () => {
  const { sandbox, maintainer, contributor } = project()
  const host = startHost(sandbox, contributor.peer.env, [])
  await until('the profile', () => host.installation.profile)
  host.ui.answer(false)
  await expect(host.run('block', { nid: maintainer.peer.nid })).rejects.toMatchObject({ code: 'cancelled' })
  expect(host.ui.asked[0].detail).toContain('is a delegate of sample')
})

test('git still fetches from storage while a blocked peer has an open patch', async () => {
  const { maintainer, contributor } = project()
  const { id, head } = contributor.openPatch('Change', { one: '' })
  const host = await open(maintainer)
  await expect.poll(() => host.repository.patches.get(id)).toBeDefined()
  await host.run('block', { nid: contributor.peer.nid })
  maintainer.git('-c', 'protocol.version=0', 'fetch', 'rad')
  expect(maintainer.git('rev-parse', `rad/patches/${id}`)).toBe(head)
})

test('one cannot block oneself', async () => {
  const { maintainer } = project()
  const host = await open(maintainer)
  await expect(host.run('block', { nid: maintainer.peer.nid })).rejects.toThrow('That is your own DID')
})
