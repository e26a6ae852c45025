import { expect, test } from 'vitest'
import { serve } from '../../sandbox/broker.ts'
import { twoNodes } from '../../sandbox/network.ts'
import { connectedPeers, seedStatuses } from '../../src/radicle/node'
import { setPeerPolicy, setSeeding } from '../../src/radicle/policy'
import { httpdRepositories, routedRepositories, storedRepositories, webLink } from '../../src/radicle/project'
import { sync } from '../../src/radicle/sync'
import { newSandbox, open, project } from '../support/host'

async function setUp() {
  const { maintainer, contributor } = await twoNodes(newSandbox(), { 'a.txt': 'a\n' })
  const { id } = contributor.openPatch('Change', { one: '' })
  contributor.announce()
  const host = await open(maintainer)
  await expect.poll(() => host.repository.patches.get(id)).toBeDefined()
  const comment = (text) => host.send(id, { type: 'comment', revision: id }, { text })
  return {
    maintainer,
    contributor,
    id,
    host,
    comment,
    ...host.repository.profile,
    announcement: () => host.repository.announcer.state.value,
  }
}

test('a write is announced; with the node killed it is saved locally, and announced after a restart', async () => {
  const { maintainer, contributor, id, host, comment, announcement } = await setUp()
  await comment('Online')
  await expect.poll(announcement).toEqual({ type: 'announced', seeds: 1 })
  await maintainer.peer.kill()
  await expect.poll(() => host.repository.ci.obstacle()).toBe('stopped')
  await comment('Offline')
  await expect.poll(announcement).toEqual({ type: 'local', cause: 'node-stopped' })
  host.close()
  const { repository } = await open(maintainer)
  await contributor.peer.dropSessions()
  await maintainer.peer.start(contributor.peer)
  await expect
    .poll(() => repository.announcer.state.value, { timeout: 40_000 })
    .toEqual({ type: 'announced', seeds: 1 })
  expect(contributor.comments(id)).toEqual(['Online', 'Offline'])
})

test('with no seed in reach nothing is called announced or fetched, though rad exits 0', async () => {
  const { maintainer, contributor, comment, announcement, rad } = await setUp()
  expect((await sync(rad, maintainer.rid, 'fetch')).seeds).toBe(1)
  await contributor.peer.kill()
  await comment('Alone')
  expect(announcement()).toEqual({ type: 'announcing' })
  await expect.poll(announcement).toEqual({ type: 'local', cause: 'no-seed' })
  expect((await sync(rad, maintainer.rid, 'fetch', { waitSeconds: 1 })).seeds).toBe(0)
})

test('peers, seeds and repositories are read from rad’s tables', async () => {
  const { maintainer, contributor, rad } = await setUp()
  const { rid } = maintainer
  expect((await connectedPeers(rad)).map((peer) => peer.nid)).toEqual([contributor.peer.nid])
  await expect
    .poll(() => seedStatuses(rad, rid))
    .toEqual([expect.objectContaining({ alias: 'contributor', inSync: true })])
  expect(await storedRepositories(rad)).toEqual([{ rid, name: 'sample', description: 'Sample data', local: true }])
  expect(await routedRepositories(rad)).toEqual([{ rid, seeds: 2 }])
})

test('following and blocking a peer show unasked', async () => {
  const { maintainer, contributor } = project()
  const { workspace, repository } = await open(maintainer)
  const blocked = { follow: [false], unfollow: [], block: [true], unblock: [] }
  for (const [verb, expected] of Object.entries(blocked)) {
    await setPeerPolicy(repository.profile.rad, verb, contributor.peer.nid)
    await expect
      .poll(() => workspace.node.value.peers.value.map((peer) => peer.blocked), { message: verb })
      .toEqual(expected)
  }
})

test('the seeding policy explains why no CI arrives', async () => {
  const { maintainer, host, rad } = await setUp()
  for (const [seeding, obstacle] of Object.entries({ followed: 'scope', unseeded: 'unseeded', all: undefined })) {
    await setSeeding(rad, maintainer.rid, seeding)
    await expect.poll(() => host.repository.ci.obstacle(), { message: seeding }).toBe(obstacle)
  }
})

test('a web link needs a preferred seed, and names it', async () => {
  const { maintainer, contributor } = project()
  const { rid, profile } = (await open(maintainer)).repository
  await expect(webLink(profile.rad, rid, '/patches/1')).rejects.toThrow('no preferred seed')
  maintainer.rad('config', 'set', 'publicExplorer', 'https://explorer.example/$host/$rid$path')
  maintainer.rad('config', 'push', 'preferredSeeds', `${contributor.peer.nid}@127.0.0.1:1`)
  expect(await webLink(profile.rad, rid, '/patches/1')).toBe(`https://explorer.example/127.0.0.1/${rid}/patches/1`)
})

test('the list from httpd keeps only real ids, and another kind of server is named', async () => {
  const rid = 'rad:z3gqcJUoA1n9HaHKufZs5FCSGazv5'
  const payloads = { 'xyz.radicle.project': { data: { name: 'sample', description: 'Sample data' } } }
  const url = await serve(newSandbox(), (request, response) =>
    response.end(
      request.url.startsWith('/api/v1/repos')
        ? JSON.stringify([
            { rid, seeding: 3, payloads },
            { rid: '--help', payloads },
          ])
        : '<html>',
    ),
  )
  expect(await httpdRepositories(`${url}/api/`)).toEqual([
    { rid, seeds: 3, name: 'sample', description: 'Sample data' },
  ])
  await expect(httpdRepositories(`${url}/blog`)).rejects.toThrow('did not answer as radicle-httpd does')
})
