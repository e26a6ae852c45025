import { expect, onTestFinished, test } from 'vitest'
import { twoNodes } from '../../sandbox/network.ts'
import { announcementNotices, announcementStatus } from '../../src/app/announcement-status'
import { newSandbox, open, project } from '../support/host'
import { nodeView } from '../support/node-view'

const lastSaid = (host) => host.ui.told.at(-1)?.message

async function online() {
  const pair = await twoNodes(newSandbox(), { 'a.txt': 'a\n' })
  const host = await open(pair.maintainer)
  return { ...pair, host, view: nodeView(host) }
}

test.each([
  { action: 'follow', undo: 'unfollow', standing: /followed · did:key/ },
  { action: 'block', undo: 'unblock', standing: /blocked · did:key/ },
])('$action lists a pasted peer, and $undo on its row takes that back', async ({ action, undo, standing }) => {
  const { maintainer, contributor } = project()
  const host = await open(maintainer)
  const view = nodeView(host)
  host.ui.answer({ typed: `did:key:${contributor.peer.nid}` })
  await host.run(action)
  expect(view.text()).toContain('Followed and Blocked, 1')
  await view.press(standing, undo)
  expect(view.text()).toContain('Followed and Blocked, 0')
})

test('seeding is narrowed, stopped and resumed from a repository’s row', async () => {
  const view = nodeView(await open(project().maintainer))
  await view.press(/^sample, seeded/, 'changeScope', 'Followed peers')
  await expect.poll(view.text).toContain('seeded, scope followed')
  await view.press(/^sample/, 'unseed')
  await expect.poll(view.text).toContain('not seeded')
  await view.press(/^sample/, 'seed', 'All peers')
  await expect.poll(view.text).toContain('seeded, scope all')
})

test('DIDs and the clone command are copied whole', async () => {
  const { maintainer } = project()
  const { rid, peer } = maintainer
  const host = await open(maintainer)
  const view = nodeView(host)
  await view.press(/^maintainer, did:key/, 'copyDid')
  expect(host.ui.clipboard, 'one’s own').toBe(`did:key:${peer.nid}`)
  await view.press(/^sample/, 'copyCloneCommand')
  expect(host.ui.clipboard).toBe(`rad clone ${rid} --scope all --seed ${peer.nid}`)
  await view.press(/^maintainer, you/, 'copyPeerDid')
  expect(host.ui.clipboard, 'a delegate’s').toBe(`did:key:${peer.nid}`)
})

test('the node is stopped and started from its row, and a sync meanwhile says that it is stopped', async () => {
  const { host, view } = await online()
  await view.press(/^Node running/, 'stopNode')
  await view.row(/^Node stopped/)
  await expect(host.run('sync')).rejects.toMatchObject({
    code: 'node-stopped',
    message: 'Your Radicle node is not running.',
  })
  await view.press(/^Node stopped/, 'startNode')
  await expect.poll(view.text).toContain('Node running')
})

test('announce and fetch say what really passed between the nodes', async () => {
  const { maintainer, contributor, host, view } = await online()
  await expect.poll(view.text).toContain('contributor, in sync')
  await host.run('announce')
  expect(lastSaid(host)).toBe('Nothing to announce: 1 seed has your changes already')

  maintainer.openIssue('Made in a terminal', 'Sample data.')
  await host.run('announce')
  expect(lastSaid(host)).toBe('Announced to 1 seed')

  const id = contributor.openPatch('Not announced', { one: '' }).id
  await host.run('fetch')
  expect(lastSaid(host)).toBe('Fetched from 1 seed')
  await expect.poll(() => host.repository.patches.get(id)?.title).toBe('Not announced')
})

test('one who has made no changes has nothing to announce', async () => {
  const { contributor } = await twoNodes(newSandbox(), { 'a.txt': 'a\n' })
  const host = await open(contributor)
  await host.run('announce')
  expect(lastSaid(host)).toBe('Nothing to announce: you have made no changes in this repository')
})

test('a write with the node stopped is said once, and the status bar starts the node', async () => {
  const host = await open(project().maintainer)
  const notices = announcementNotices(host.app)
  onTestFinished(() => notices.dispose())
  expect(announcementStatus(host.app)).toBeUndefined()
  for (const title of ['One', 'Two']) {
    await host.send('', { type: 'new' }, { title, text: 'Sample data.' }, 'issue')
    await expect
      .poll(() => announcementStatus(host.app))
      .toMatchObject({ text: expect.stringContaining('Saved locally only'), command: 'startNode' })
  }
  const warnings = host.ui.told.filter(({ type }) => type === 'warn')
  expect(warnings.map(({ buttons }) => Object.keys(buttons))).toEqual([['Start Node', 'Retry']])
})
