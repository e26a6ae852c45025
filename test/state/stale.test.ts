import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { severalRepositories, twoNodes } from '../../sandbox/network.ts'
import { fetchFrom, updateIdentity } from '../../sandbox/private-network.ts'
import { newSandbox, open, project } from '../support/host'

const processes = ({ log }) => log.lines.filter((line) => line.endsWith(' ms]'))

function setAlias({ home }, alias) {
  const file = join(home, 'config.json')
  const config = JSON.parse(readFileSync(file, 'utf8'))
  writeFileSync(file, JSON.stringify({ ...config, node: { ...config.node, alias } }))
}

/** Resolves once the window has compared rad's cache, and its inbox, with what it shows. */
function looksAtBothFiles({ repository }) {
  const { databases } = repository
  const spies = ['cachedSizes', 'notifications'].map((name) => vi.spyOn(databases, name))
  return async () => {
    await expect.poll(() => spies.every(({ mock }) => mock.settledResults.length > 0)).toBe(true)
    await repository.patches.compare()
  }
}

test('a write to another repository, by the user or by a peer, starts no process', async () => {
  const [here, there] = await severalRepositories(newSandbox(), ['here', 'there'])
  here.contributor.openPatch('Here', { one: '' })
  fetchFrom(here.maintainer, here.contributor.peer)
  const host = await open(here.maintainer)
  await host.repository.reader.loadIssues()
  await host.repository.mergeFacts.settle()
  await expect
    .poll(() => host.repository.inbox.items.value.size > 0 && host.repository.seeding.current.value)
    .toBeTruthy()
  const before = processes(host).length
  const looked = looksAtBothFiles(host)

  there.maintainer.openIssue('There', 'Sample data.')
  there.contributor.openPatch('There', { two: '' })
  fetchFrom(there.maintainer, there.contributor.peer)
  await looked()
  expect(processes(host).slice(before)).toEqual([])
})

test('an editor whose Node.js has no SQLite still sees a deletion in a terminal', async () => {
  const builtin = vi.spyOn(process, 'getBuiltinModule').mockReturnValue(undefined)
  onTestFinished(() => builtin.mockRestore())
  const { maintainer, contributor } = project()
  const [spam] = ['Spam', 'Real'].map((title) => contributor.openPatch(title, { title }))
  const { patches } = (await open(maintainer)).repository
  maintainer.rad('patch', 'delete', spam.id, '--no-announce')
  await expect.poll(() => [...patches.missing.keys()]).toEqual([spam.id])
  expect(patches.all.value.map(({ title }) => title)).toEqual(['Real'])
})

test('a followed peer’s new alias shows once their node announces it, and in a new window', async () => {
  const { maintainer, contributor } = await twoNodes(newSandbox(), { 'a.txt': 'a\n' })
  const { nid } = maintainer.peer
  contributor.rad('follow', nid)
  const { people } = (await open(contributor)).repository
  await expect.poll(() => people.nameOf(nid)).toBe('maintainer')
  await maintainer.peer.kill()
  setAlias(maintainer.peer, 'renamed')
  await contributor.peer.dropSessions()
  await maintainer.peer.start(contributor.peer)
  await expect.poll(() => people.nameOf(nid), { timeout: 40_000 }).toBe('renamed')

  contributor.rad('unfollow', nid)
  await Promise.all([maintainer.peer.kill(), contributor.peer.kill()])
  const next = (await open(contributor)).repository.people
  await expect.poll(() => next.nameOf(nid)).toBe('renamed')
})

test('a peer whom the node has not heard from has the alias of their latest entry, also after a push', async () => {
  const { maintainer, contributor } = project()
  for (const title of ['One', 'Two']) contributor.openPatch(title, { title })
  const { people } = (await open(maintainer)).repository
  expect(people.nameOf(contributor.peer.nid)).toBe('contributor')
  contributor.git('config', '--file', join(contributor.peer.home, '.gitconfig'), 'user.name', 'renamed')
  contributor.openIssue('Three', 'Sample data.')
  contributor.git('push', '-o', 'no-sync', 'rad', 'HEAD:refs/heads/topic')
  await expect.poll(() => people.nameOf(contributor.peer.nid)).toBe('renamed')
  expect((await open(maintainer)).repository.people.nameOf(contributor.peer.nid)).toBe('renamed')
})

test('the user’s own new alias shows unasked', async () => {
  const { maintainer } = project()
  const { workspace } = await open(maintainer)
  setAlias(maintainer.peer, 'renamed')
  await expect.poll(() => workspace.find(maintainer.rid).people.nameOf(maintainer.peer.nid)).toBe('renamed')
})

test('the inbox follows what the user does to a proposal, and to an issue that is not loaded', async () => {
  const { maintainer, contributor } = await twoNodes(newSandbox(), { 'a.txt': 'a\n' })
  updateIdentity(maintainer, 'Add', `--delegate=did:key:${contributor.peer.nid}`)
  fetchFrom(contributor, maintainer.peer)
  const proposal = updateIdentity(contributor, 'Describe', '--payload', 'xyz.radicle.project', 'description', '"New"')
  const issue = contributor.openIssue('Broken', 'Sample data.')
  fetchFrom(maintainer, contributor.peer)
  const { inbox } = (await open(maintainer)).repository
  const stateOf = (kind) => () => [...inbox.items.value.values()].find((item) => item.kind === kind)?.state
  await expect.poll(stateOf('identity')).toBe('active')
  maintainer.rad('id', 'accept', proposal, '--no-confirm')
  await expect.poll(stateOf('identity')).toBe('accepted')
  maintainer.rad('issue', 'state', issue, '--closed', '--no-announce')
  await expect.poll(stateOf('issue')).toBe('closed')
})
