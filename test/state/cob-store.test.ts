import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { twoNodes } from '../../sandbox/network.ts'
import { fetchFrom } from '../../sandbox/private-network.ts'
import { newSandbox, open, project } from '../support/host'

const titles = (store) => store.all.value.map(({ title }) => title).sort()
const rebuilds = ({ log }) => log.lines.filter((line) => /rad (issue|patch) cache/.test(line))
const loseCache = ({ peer }) => rmSync(join(peer.home, 'cobs', 'cache.db'))

async function withIssues(checkout) {
  const host = await open(checkout)
  await host.repository.reader.loadIssues()
  return { ...host, issues: host.repository.issues }
}

/** A stranger's issue, which the maintainer's cache held until the maintainer deleted it. */
function deletedSpam() {
  const { maintainer, contributor } = project()
  const spam = contributor.openIssue('Spam', 'Sample data.')
  maintainer.show(spam, 'issue')
  maintainer.rad('issue', 'delete', spam, '--no-announce')
  return { maintainer, contributor, spam }
}

test('spam that was fetched and deleted before the editor opens stays gone, in rad too', async () => {
  const { maintainer, contributor } = await twoNodes(newSandbox(), { 'a.txt': 'a\n' })
  contributor.openIssue('Real', 'Sample data.')
  const spam = Array.from({ length: 10 }, (_, index) => contributor.openIssue(`Spam ${index}`, 'Sample data.'))
  const patch = contributor.openPatch('Spam', { spam: '' })
  fetchFrom(maintainer, contributor.peer)
  for (const id of spam) maintainer.rad('issue', 'delete', id, '--no-announce')
  maintainer.rad('patch', 'delete', patch.id, '--no-announce')
  const { repository, issues } = await withIssues(maintainer)
  await expect.poll(() => issues.deleted.size).toBe(10)
  await repository.refreshAll()
  expect(titles(issues)).toEqual(['Real'])
  expect(titles(repository.patches)).toEqual([])
  expect(maintainer.rad('issue', 'list', '--all')).not.toContain('Spam')
  expect(maintainer.rad('patch', 'list', '--all')).not.toContain('Spam')
})

test('what a node had fetched is rebuilt when rad’s cache was lost while the editor was closed', async () => {
  const { maintainer, contributor } = await twoNodes(newSandbox(), { 'a.txt': 'a\n' })
  contributor.openIssue('Real', 'Sample data.')
  fetchFrom(maintainer, contributor.peer)
  await maintainer.peer.kill()
  loseCache(maintainer)
  expect(titles((await withIssues(maintainer)).issues)).toEqual(['Real'])
})

test('a deletion outlasts git gc', async () => {
  const { maintainer } = deletedSpam()
  maintainer.storageGit('gc')
  expect(titles((await withIssues(maintainer)).issues)).toEqual([])
})

test('a patch deleted in a terminal goes unasked', async () => {
  const { maintainer, contributor } = project()
  const { id } = contributor.openPatch('Spam', { spam: '' })
  const { patches } = (await open(maintainer)).repository
  expect(titles(patches)).toEqual(['Spam'])
  maintainer.rad('patch', 'delete', id, '--no-announce')
  await expect.poll(() => titles(patches)).toEqual([])
})

test('refreshing one patch does not bring it back from a deletion not yet noticed', async () => {
  const { maintainer, contributor } = project()
  const { id } = contributor.openPatch('Spam', { spam: '' })
  const { patches } = (await open(maintainer)).repository
  maintainer.rad('patch', 'delete', id, '--no-announce')
  await patches.update([id], true)
  expect(titles(patches)).toEqual([])
})

test('caching many issues that rad lacks does not bring back a deleted one', async () => {
  const { maintainer, contributor } = deletedSpam()
  for (let index = 0; index < 10; index++) contributor.openIssue('Real', `Sample ${index}`)
  const { issues } = await withIssues(maintainer)
  expect(titles(issues)).toEqual(Array(10).fill('Real'))
})

test('a deletion outlasts the loss of rad’s cache', async () => {
  const { maintainer, contributor } = deletedSpam()
  contributor.openIssue('Real', 'Sample data.')
  ;(await withIssues(maintainer)).close()
  loseCache(maintainer)
  expect(titles((await withIssues(maintainer)).issues)).toEqual(['Real'])
})

test('a deleted issue is restored when asked', async () => {
  const { maintainer, spam } = deletedSpam()
  const { issues } = await withIssues(maintainer)
  expect(titles(issues)).toEqual([])
  await issues.restore(spam)
  expect(titles(issues)).toEqual(['Spam'])
  expect(issues.deleted.size).toBe(0)
})

test('a deleted issue that rad lists again is shown again', async () => {
  const { maintainer } = deletedSpam()
  const { issues } = await withIssues(maintainer)
  maintainer.rad('issue', 'cache')
  await expect.poll(() => titles(issues)).toEqual(['Spam'])
})

test('nine closed issues, one of them closed twice over, rebuild nothing on opening or on Refresh', async () => {
  const { maintainer, contributor } = project()
  const ids = Array.from({ length: 9 }, (_, index) => maintainer.openIssue(`Issue ${index}`, 'Sample data.'))
  const setState = (by, id, state) => by.act(id, { type: 'lifecycle', state }, 'issue')
  for (const id of ids) setState(maintainer, id, { status: 'closed', reason: 'other' })
  const reopened = contributor.openIssue('Reopened', 'Sample data.')
  setState(contributor, reopened, { status: 'closed', reason: 'solved' })
  setState(maintainer, reopened, { status: 'open' })
  maintainer.act(reopened, { type: 'comment', replyTo: reopened, body: 'Not solved' }, 'issue')
  const host = await withIssues(maintainer)
  await host.repository.refreshAll()
  expect(titles(host.issues)).toHaveLength(10)
  expect(rebuilds(host)).toEqual([])
})

test('only the issue whose closing the cache lacks is rebuilt', async () => {
  const { maintainer, contributor } = project()
  const [closed] = ['Closed', 'Open'].map((title) => contributor.openIssue(title, 'Sample data.'))
  maintainer.rad('issue', 'cache')
  contributor.rad('issue', 'state', closed, '--closed', '--no-announce')
  const host = await withIssues(maintainer)
  expect(host.issues.get(closed).status).toBe('closed')
  expect(rebuilds(host)).toEqual([expect.stringContaining(closed)])
})

test('patches that the cache lacks, or holds an old state of, are rebuilt', async () => {
  const { maintainer, contributor } = project()
  const ids = Array.from({ length: 12 }, (_, index) => contributor.openPatch(`Patch ${index}`, { file: `${index}` }).id)
  maintainer.show(ids[0])
  contributor.comment(ids[0], 'Not in the cache')
  const { patches } = (await open(maintainer)).repository
  expect(titles(patches)).toHaveLength(12)
  expect(patches.get(ids[0]).revisions[0].comments[0].body).toBe('Not in the cache')
})

test('a cache that is lost while the editor is open is rebuilt', async () => {
  const { maintainer, contributor } = project()
  contributor.openPatch('One', { one: '' })
  const { repository } = await open(maintainer)
  loseCache(maintainer)
  await repository.refreshAll()
  expect(titles(repository.patches)).toEqual(['One'])
  expect(repository.reader.problem.value).toBeUndefined()
  expect(maintainer.rad('patch', 'list')).toContain('One')
})
