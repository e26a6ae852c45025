import { join } from 'node:path'
import { expect, test } from 'vitest'
import { Peer } from '../../sandbox/peer.ts'
import { fetchFrom, privateRepository, updateIdentity } from '../../sandbox/private-network.ts'
import { freePort } from '../../sandbox/sandbox.ts'
import { until } from '../../sandbox/until.ts'
import { fetchRepository, makeWorkingCopy } from '../../src/radicle/clone'
import { connectTo } from '../../src/radicle/node'
import { newSandbox, open, startHost } from '../support/host'

async function shared() {
  const sandbox = newSandbox()
  const { owner, guest } = await privateRepository(sandbox)
  updateIdentity(owner, 'Allow', `--allow=did:key:${guest.nid}`)
  return { sandbox, owner, guest }
}

const openIssue = (host) => host.send('', { type: 'new' }, { title: 'Broken', text: 'Sample data.' }, 'issue')

test('a write made offline is announced once the allowed peer has fetched it', async () => {
  const { owner, guest } = await shared()
  const copy = await owner.cloneTo(guest)
  await owner.peer.kill()
  const host = await open(owner)
  const { state } = host.repository.announcer
  await openIssue(host)
  await expect.poll(() => state.value).toEqual({ type: 'local', cause: 'node-stopped' })
  host.close()
  await guest.dropSessions()
  await owner.peer.start(guest)
  await until(
    'the issue to be fetched',
    () => (fetchFrom(copy, owner.peer), copy.rad('issue', 'list').includes('Broken')),
  )
  const { announcer } = (await open(owner)).repository
  await expect.poll(() => announcer.state.value).toEqual({ type: 'announced', seeds: 1 })
})

test('a write is local while the allowed peer has no clone, and announced unasked when it makes one', async () => {
  const { owner, guest } = await shared()
  const host = await open(owner)
  const { announcer } = host.repository
  await openIssue(host)
  expect(await announcer.attempt({ waitSeconds: 1 })).toBe(0)
  expect(announcer.state.value).toEqual({ type: 'local', cause: 'not-cloned' })
  await owner.cloneTo(guest)
  await expect.poll(() => announcer.state.value).toEqual({ type: 'announced', seeds: 1 })
})

test('with nobody allowed, a write says that it stays here', async () => {
  const host = await open((await privateRepository(newSandbox())).owner)
  await openIssue(host)
  await expect.poll(() => host.repository.announcer.state.value).toEqual({ type: 'local', cause: 'nobody-allowed' })
})

test('a private repository is cloned only through a seed', async () => {
  const { sandbox, owner, guest } = await shared()
  const { installation } = startHost(sandbox, guest.env, [])
  const { rad } = await until('the profile', () => installation.profile)
  const wanted = { rid: owner.rid, folder: join(sandbox.root, 'clone'), scope: 'all' }
  await expect(fetchRepository(rad, wanted, {})).rejects.toMatchObject({ code: 'rejected' })
  await fetchRepository(rad, { ...wanted, seed: owner.peer.nid }, {})
  await makeWorkingCopy(rad, { ...wanted, name: 'sample' }, {})
  expect(guest.run('git', ['log', '--format=%s'], { cwd: wanted.folder })).toBe('Start the project')
})

test('a seed’s address that does not answer is named', async () => {
  const { sandbox, owner } = await shared()
  const { rad } = (await open(owner)).repository.profile
  const address = `127.0.0.1:${await freePort()}`
  await expect(connectTo(rad, new Peer(sandbox, 'absent').nid, address, {})).rejects.toThrow(
    `could not connect to ${address}`,
  )
})
