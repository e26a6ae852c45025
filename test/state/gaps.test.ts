import { readdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { DatabaseSync } from 'node:sqlite'
import { expect, onTestFinished, test } from 'vitest'
import { twoNodes } from '../../sandbox/network.ts'
import { fetchFrom } from '../../sandbox/private-network.ts'
import { cacheFile } from '../../src/radicle/databases'
import { newSandbox, open, project } from '../support/host'

const titles = (store) => store.all.value.map(({ title }) => title).sort()
const missing = (store) => [...store.missing.values()].map(({ title }) => title).sort()
const loseCache = ({ peer }) => rmSync(cacheFile(peer.home))
const deleteInTerminal = (checkout, id, kind = 'issue') => checkout.rad(kind, 'delete', id, '--no-announce')

async function withIssues(checkout) {
  const host = await open(checkout)
  await host.repository.reader.loadIssues()
  return { ...host, issues: host.repository.issues }
}

/** The maintainer has an issue of their own, and their node has fetched these. No node runs any more. */
async function fetched(...names) {
  const { maintainer, contributor } = await twoNodes(newSandbox(), { 'a.txt': 'a\n' })
  maintainer.openIssue('Own', 'Sample data.')
  const ids = names.map((name) => contributor.openIssue(name, 'Sample data.'))
  fetchFrom(maintainer, contributor.peer)
  await Promise.all([maintainer.peer.kill(), contributor.peer.kill()])
  return { maintainer, contributor, ids }
}

/** A window in which a stranger's issue has been deleted, in a terminal or in the editor. */
async function afterDeleting(where) {
  const { maintainer, contributor } = project()
  const spam = contributor.openIssue('Spam', 'Sample data.')
  const host = await withIssues(maintainer)
  deleteInTerminal(maintainer, spam)
  if (where === 'editor') await host.issues.markDeleted(spam)
  await expect.poll(() => titles(host.issues)).toEqual([])
  // This waits for the read that noticed it, which goes on to save its mark.
  await host.issues.update([])
  return { maintainer, contributor, spam, ...host }
}

test('what was fetched and deleted before the editor opens is offered back, and not put back in rad', async () => {
  const spam = Array.from({ length: 9 }, (_, index) => `Spam ${index}`)
  const { maintainer, contributor, ids } = await fetched('Real', ...spam)
  for (const id of ids.slice(1)) deleteInTerminal(maintainer, id)
  maintainer.storageGit('gc')
  const { repository, issues } = await withIssues(maintainer)
  await repository.refreshAll()
  expect(titles(issues)).toEqual(['Own', 'Real'])
  expect(missing(issues)).toEqual(spam)
  expect(issues.missing.get(ids[1]).author).toBe(contributor.peer.nid)
  expect(issues.deleted.size).toBe(0)
  expect(maintainer.rad('issue', 'list', '--all')).not.toContain('Spam')
})

test('all is listed when the cache is found to be gone', async () => {
  const { maintainer } = await fetched('Real')
  loseCache(maintainer)
  maintainer.storageGit('gc')
  expect(titles((await withIssues(maintainer)).issues)).toEqual(['Own', 'Real'])
})

test('after a cache was deleted and migrated, one’s own is listed, and the rest can be restored', async () => {
  const { maintainer, ids } = await fetched('One', 'Two')
  loseCache(maintainer)
  maintainer.rad('cob', 'migrate')
  maintainer.storageGit('gc')
  const { repository, issues } = await withIssues(maintainer)
  expect(titles(issues)).toEqual(['Own'])
  expect(missing(issues)).toEqual(['One', 'Two'])
  expect(() => repository.require({ kind: 'issue', id: ids[0] })).toThrow('You can restore it')
  await issues.restore(...ids)
  expect(titles(issues)).toEqual(['One', 'Own', 'Two'])
  expect(missing(issues)).toEqual([])
})

test('what is fetched while the cache is locked is listed once it is free, in an open window and a new one', async () => {
  const { maintainer, contributor } = await twoNodes(newSandbox(), { 'a.txt': 'a\n' })
  const own = maintainer.openPatch('Own', { own: '' })
  contributor.openPatch('Fetched', { one: '' })
  contributor.openIssue('Fetched', 'Sample data.')
  const first = await open(maintainer)
  const { patches, profile, rid } = first.repository
  const lock = new DatabaseSync(cacheFile(maintainer.peer.home))
  onTestFinished(() => lock.close())
  lock.exec('begin exclusive')
  await profile.rad.attempt(['sync', rid, '--fetch', '--timeout', '20s'])
  await expect.poll(() => patches.problem.value).toContain('database is locked')
  expect(patches.get(own.id).title).toBe('Own')
  lock.exec('rollback')
  await expect.poll(() => titles(patches)).toEqual(['Fetched', 'Own'])
  first.close()
  const { issues } = await withIssues(maintainer)
  await expect.poll(() => [...titles(issues), ...missing(issues)]).toEqual(['Fetched'])
})

test('a cache that is lost while the editor is open is rebuilt', async () => {
  const { maintainer } = await fetched('Real')
  const { issues } = await withIssues(maintainer)
  loseCache(maintainer)
  await expect.poll(() => issues.compare().then(() => maintainer.rad('issue', 'list'))).toContain('Real')
  expect(titles(issues)).toEqual(['Own', 'Real'])
  expect(issues.problem.value).toBeUndefined()
})

test('what is deleted in a terminal is offered back, until rad lists it again', async () => {
  const { maintainer, issues } = await afterDeleting('terminal')
  await expect.poll(() => missing(issues)).toEqual(['Spam'])
  maintainer.rad('issue', 'cache')
  await expect.poll(() => titles(issues)).toEqual(['Spam'])
  expect(missing(issues)).toEqual([])
})

test('refreshing one patch does not bring it back from a deletion not yet noticed', async () => {
  const { maintainer, contributor } = project()
  const { id } = contributor.openPatch('Spam', { spam: '' })
  const { patches } = (await open(maintainer)).repository
  deleteInTerminal(maintainer, id, 'patch')
  await patches.update([id], true)
  expect(titles(patches)).toEqual([])
})

test.each(['terminal', 'editor'])(
  'a deletion in the %s outlasts the loss and rebuilding of the cache',
  async (where) => {
    const { maintainer, contributor, close } = await afterDeleting(where)
    close()
    for (let index = 0; index < 9; index++) contributor.openIssue('Real', `Sample ${index}`)
    loseCache(maintainer)
    expect(titles((await withIssues(maintainer)).issues)).toEqual(Array(9).fill('Real'))
    expect(maintainer.rad('issue', 'list')).not.toContain('Spam')
  },
)

test('what is deleted in the editor stays gone when rad caches it again, until someone adds to it', async () => {
  const { maintainer, contributor, spam, close } = await afterDeleting('editor')
  close()
  maintainer.rad('issue', 'cache')
  const { issues } = await withIssues(maintainer)
  expect(titles(issues)).toEqual([])
  expect(missing(issues)).toEqual([])
  contributor.act(spam, { type: 'comment', replyTo: spam, body: 'It is real' }, 'issue')
  await expect.poll(() => titles(issues)).toEqual(['Spam'])
  expect(issues.deleted.size).toBe(0)
})

test('what is deleted in the editor is restored when asked', async () => {
  const { issues, spam } = await afterDeleting('editor')
  expect([...issues.deleted]).toEqual([spam])
  await issues.restore(spam)
  expect(titles(issues)).toEqual(['Spam'])
  expect(issues.deleted.size).toBe(0)
})

test('the marks of release 1.1 are offered back, and one on the user’s own issue is dropped', async () => {
  const { sandbox, maintainer, contributor } = project()
  const [own, theirs] = [maintainer.openIssue('Own', 'Sample data.'), contributor.openIssue('Theirs', 'Sample data.')]
  const marks = sandbox.folder('data', 'deleted', 'v1', `${maintainer.peer.nid}-${maintainer.rid.slice(4)}`, 'issue')
  for (const id of [own, theirs]) writeFileSync(join(marks, id), '')
  loseCache(maintainer)
  const { issues } = await withIssues(maintainer)
  expect(titles(issues)).toEqual(['Own'])
  expect(missing(issues)).toEqual(['Theirs'])
  await issues.restore(theirs)
  expect(titles(issues)).toEqual(['Own', 'Theirs'])
  expect(readdirSync(marks)).toEqual([])
})
