import { renameSync } from 'node:fs'
import { expect, test } from 'vitest'
import { faultyRad } from '../../sandbox/faulty-rad.ts'
import { Author, Forge } from '../../sandbox/forge.ts'
import { FileWatch } from '../../src/system/file-watch'
import { Scheduler } from '../../src/system/scheduler'
import { open, project } from '../support/host'

const titles = ({ repository }) => repository.patches.all.value.map(({ title }) => title).sort()
const bodies = ({ repository }, id) => repository.patches.get(id)?.revisions[0].comments.map(({ body }) => body)

test('a write by anyone shows unasked, and only what changed is reread', async () => {
  const { maintainer, contributor } = project()
  const [one, two] = ['One', 'Two'].map((title) => contributor.openPatch(title, { [title]: '' }).id)
  const host = await open(maintainer)
  const untouched = host.repository.patches.get(two)
  contributor.comment(one, 'Hello')
  await expect.poll(() => bodies(host, one)).toEqual(['Hello'])
  expect(host.repository.patches.get(two)).toBe(untouched)
})

test('writes are still seen after git gc has packed the refs', async () => {
  const { maintainer, contributor } = project()
  const { id } = contributor.openPatch('One', { one: '' })
  const host = await open(maintainer)
  for (const body of ['First', 'Second']) {
    maintainer.storageGit('gc', '--prune=now')
    expect((await host.patch(id)).title).toBe('One')
    contributor.comment(id, body)
    await expect.poll(() => bodies(host, id)).toContain(body)
  }
})

test('one unreadable patch is shown as such, and hides no other', async () => {
  const { maintainer, contributor } = project()
  contributor.openPatch('Fine', { one: '' })
  const forge = new Forge(maintainer)
  const broken = forge.entry('patch', undefined, new Author('peer'), [{ type: 'nonsense' }])
  forge.flush()
  const host = await open(maintainer)
  expect(titles(host)).toEqual(['Fine'])
  expect([...host.repository.patches.unreadable.value.keys()]).toEqual([broken])
})

test('a repository removed while open says so, and returns by itself', async () => {
  const { maintainer, contributor } = project()
  const { head } = contributor.openPatch('One', { one: '' })
  const host = await open(maintainer)
  const storage = maintainer.peer.storage(maintainer.rid)
  renameSync(storage, `${storage}-away`)
  await expect.poll(() => host.repository.reader.problem.value).toContain('is not in your Radicle storage')
  expect(host.repository.ci.of(head).state).toBe('unreadable')
  renameSync(`${storage}-away`, storage)
  await expect.poll(() => host.repository.reader.problem.value).toBeUndefined()
  await expect.poll(() => titles(host)).toEqual(['One'])
})

test.each([
  ['prints rubbish', 'echo "<<rubbish>>"; exit 0', 'rad printed something unexpected: “<<rubbish>>”'],
  ['is killed', 'kill -9 $$', 'rad was killed before it finished.'],
  [
    'rejects a flag',
    'exec "$RAD" cob show --no-such-flag',
    /unexpected argument '--no-such-flag'.*\(from rad .* it is too old for this/,
  ],
])('a rad that %s gives a true message, and one that replaces it is used', async (_, script, message) => {
  const { sandbox, maintainer, contributor } = project()
  const { id } = contributor.openPatch('One', { one: '' })
  const rad = faultyRad(sandbox)
  const host = await open(maintainer, { settings: { 'advanced.pathToRadBinary': rad.path } })
  rad.on('cob show', script)
  contributor.comment(id, 'Hello')
  await expect.poll(() => host.repository.reader.problem.value).toMatch(message)
  expect(titles(host)).toEqual(['One'])
  rad.mend()
  await expect.poll(() => bodies(host, id)).toEqual(['Hello'])
  await expect.poll(() => host.repository.reader.problem.value).toBeUndefined()
})

test('300 peers take at most 16 watchers, and a write by any of them is seen', async () => {
  const { maintainer, contributor } = project()
  const { id } = contributor.openPatch('One', { one: '' })
  const forge = new Forge(maintainer)
  const peers = Array.from({ length: 300 }, (_, index) => new Author(`peer${index}`))
  const comment = (peer, body, parent = id) =>
    forge.entry('patch', id, peer, [{ type: 'revision.comment', revision: id, body }], { parents: [parent] })
  const [first] = peers.map((peer) => comment(peer, peer.alias))
  forge.flush()
  const host = await open(maintainer)
  const watch = new FileWatch(
    new Scheduler(),
    () => host.repository.refs.files(),
    () => undefined,
  )
  await watch.check()
  expect(watch.watcherCount).toBe(16)
  watch.dispose()
  comment(peers[0], 'Again', first)
  forge.flush()
  await expect.poll(() => bodies(host, id).length).toBe(301)
})
