import { expect, test } from 'vitest'
import { twoNodes } from '../../sandbox/network.ts'
import { Peer } from '../../sandbox/peer.ts'
import { fetchFrom } from '../../sandbox/private-network.ts'
import { until } from '../../sandbox/until.ts'
import { issueList } from '../../src/app/lists/issue-rows'
import { newSandbox, open, project } from '../support/host'
import { shownInbox } from '../support/inbox'
import { runOnRow } from '../support/menus'
import { findRow, outline } from '../support/rows'

const titles = (store) => store.all.value.map(({ title }) => title)
const reply = (checkout, id, body) => checkout.act(id, { type: 'comment', replyTo: id, body }, 'issue')

async function openAll(checkout) {
  const host = await open(checkout)
  await host.repository.reader.loadIssues()
  return { ...host, issues: () => issueList(host.app).rows(), inbox: await shownInbox(host) }
}

test('one step from the inbox removes all of a spammer’s patches, issues and notifications', async () => {
  const { maintainer, contributor } = await twoNodes(newSandbox(), { 'a.txt': 'a\n' })
  const real = maintainer.openIssue('Real', 'Sample data.')
  fetchFrom(contributor, maintainer.peer)
  reply(contributor, real, 'Buy now')
  contributor.openIssue('Spam one', 'Sample data.')
  contributor.openIssue('Spam two', 'Sample data.')
  const { id } = contributor.openPatch('Spam patch', { spam: '' })
  contributor.git('push', '-o', 'no-sync', 'rad', 'HEAD:refs/heads/offer')
  fetchFrom(maintainer, contributor.peer)
  const host = await openAll(maintainer)
  expect(host.inbox()).toHaveLength(5)

  host.ui.answer(true)
  await runOnRow(host, 'inbox', findRow(host.inbox(), 'Real'), 'deleteAndBlock')
  expect(host.ui.asked.map(({ text }) => text)).toEqual(['Block contributor and delete their 1 patch and 2 issues?'])
  expect(outline(host.issues())).toEqual(['Real'])
  expect(titles(host.repository.patches)).toEqual([])
  expect(maintainer.rad('inbox')).toContain('empty')
  expect(host.repository.people.isBlocked(contributor.peer.nid)).toBe(true)

  contributor.comment(id, 'More spam')
  fetchFrom(maintainer, contributor.peer)
  await host.repository.refreshAll()
  expect(titles(host.repository.patches), 'after its author has added to it').toEqual([])
  expect(maintainer.rad('patch', 'list', '--all')).not.toContain('Spam')
  expect(contributor.rad('patch', 'list')).toContain('Spam')
})

test('what gets past the node’s block stays out of the inbox, and in a folded group', async () => {
  const { maintainer, contributor } = await twoNodes(newSandbox(), { 'a.txt': 'a\n' })
  const host = await openAll(maintainer)
  await host.run('block', { nid: contributor.peer.nid })
  const ref = `refs/namespaces/${contributor.peer.nid}/refs/rad/sigrefs`
  // Each announcement lets in what the one before it listed.
  for (const title of ['Gets in', 'Stays out']) {
    contributor.openIssue(title, 'Sample data.')
    contributor.rad('sync', '--announce', '--timeout', '100ms')
    await until(
      'its arrival',
      () => maintainer.storageGit('rev-parse', ref) === contributor.storageGit('rev-parse', ref),
    )
  }
  await expect.poll(() => outline(host.issues())).toEqual([{ 'From Blocked Peers': ['Gets in'] }])
  expect(maintainer.rad('inbox')).toContain('Gets in')
  await host.repository.inbox.reload()
  expect(host.repository.inbox.needingCount).toBe(0)
})

test('a spammer who takes another’s alias costs that person no notification', async () => {
  const sandbox = newSandbox()
  const { maintainer, contributor } = await twoNodes(sandbox, { 'a.txt': 'a\n' })
  const real = maintainer.openIssue('Real', 'Sample data.')
  const impostor = new Peer(sandbox, 'impostor')
  impostor.rad('config', 'set', 'node.alias', 'contributor')
  await impostor.start(maintainer.peer)
  const theirs = await maintainer.cloneTo(impostor)
  theirs.storageGit('config', 'user.name', 'contributor')
  fetchFrom(contributor, maintainer.peer)
  for (const checkout of [contributor, theirs]) {
    reply(checkout, real, 'A comment')
    fetchFrom(maintainer, checkout.peer)
  }
  const host = await openAll(maintainer)
  host.ui.answer(impostor.nid, true)
  await runOnRow(host, 'inbox', findRow(host.inbox(), 'Real'), 'deleteAndBlock')
  expect(host.ui.asked[0].choices).toHaveLength(2)
  expect(host.inbox().map(({ label }) => label)).toEqual(['Real'])
})

test('an answered issue is deleted from its row after a question, and restored', async () => {
  const { maintainer, contributor } = project()
  reply(maintainer, contributor.openIssue('Spam', 'Sample data.'), 'Stop')
  const host = await openAll(maintainer)
  const remove = () => runOnRow(host, 'issues', findRow(host.issues(), 'Spam'), 'deleteAndBlock')
  host.ui.answer(false)
  await expect(remove()).rejects.toMatchObject({ code: 'cancelled' })
  expect(host.ui.asked[0].detail).toContain('Other nodes keep their copy')
  expect(maintainer.rad('follow')).not.toContain('block')

  host.ui.answer(true)
  await remove()
  expect(findRow(host.issues(), 'Spam')).toBeUndefined()
  expect(maintainer.rad('follow')).toMatch(new RegExp(`${contributor.peer.nid}.*block`))

  host.ui.answer(['Spam'])
  await host.run('restoreDeleted')
  expect(findRow(host.issues(), 'Spam')).toBeDefined()
})

test('what rad no longer lists is restored from its folded row', async () => {
  const { maintainer, contributor } = project()
  const id = contributor.openIssue('Deleted in a terminal', 'Sample data.')
  const host = await openAll(maintainer)
  maintainer.rad('issue', 'delete', id, '--no-announce')
  const row = await until('the folded row', () => findRow(host.issues(), 'Not Listed by Radicle'))
  await runOnRow(host, 'issues', row, 'restoreDeleted')
  expect(outline(host.issues())).toEqual(['Deleted in a terminal'])
})

test('a merged patch outlasts the removal of its author', async () => {
  const { maintainer, contributor } = project()
  const { id, head } = contributor.openPatch('Good', { good: '' })
  contributor.openPatch('Spam', { spam: '' })
  maintainer.git('pull', '--ff-only', maintainer.peer.storage(maintainer.rid), head)
  maintainer.rad('patch', 'cache', id)
  maintainer.pushMain()
  const host = await openAll(maintainer)
  await expect.poll(() => titles(host.repository.patches)).toHaveLength(2)
  host.ui.answer(true)
  await host.run('deleteAndBlock', { rid: maintainer.rid, nid: contributor.peer.nid })
  expect(titles(host.repository.patches)).toEqual(['Good'])
})

test('a delegate is never blocked this way', async () => {
  const { maintainer } = project()
  const { id } = maintainer.openPatch('Own', { own: '' })
  const host = await open(maintainer)
  await expect(host.run('deleteAndBlock', host.refOf(id))).rejects.toThrow('a delegate’s own posts can’t be deleted')
})
