import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { Author, Forge } from '../../../sandbox/forge.ts'
import { until } from '../../../sandbox/until.ts'
import { queueGroups } from '../../../src/app/lists/queue-rows'
import { queuePatches } from '../../../src/app/queue/joining'
import { queueStatus } from '../../../src/app/queue/status'
import { cut } from '../../support/cutting'
import { project } from '../../support/host'
import { published, setHook, setRule, stackPatch, updateIdentity } from '../../support/merging'
import { openQueue, testCommand } from '../../support/queue'

/** Each of these takes seconds on the real rad, so `npm test` leaves them out. LONG_TESTS=1 runs them. */
const longer = test.runIf(process.env.LONG_TESTS)

function queueProject(files = { 'a.txt': 'a\n' }, passphrase = '') {
  const made = project(files, passphrase)
  const command = testCommand(made.sandbox)
  const moveMain = (changes = { 'main.txt': 'main\n' }) => {
    const commit = made.maintainer.commit('Meanwhile', changes)
    made.maintainer.pushMain()
    return commit
  }
  const add = (name, ...options) => made.contributor.openPatch(`Add ${name}`, { [name]: 'one\ntwo\n' }, ...options)
  const window = (more = {}) => openQueue(made.maintainer, { settings: command.settings, ...more })
  return { ...made, command, moveMain, add, window }
}

const filesOn = (checkout, branch = 'main') => checkout.storageGit('ls-tree', '--name-only', branch).split('\n')
const has = (checkout, commit) =>
  checkout.peer
    .run('git', ['cat-file', '--batch-check'], { cwd: checkout.peer.storage(checkout.rid), input: commit })
    .includes(' commit ')

test('of a stack and a bad patch, the stack lands as the tip that passed, and the other leads to its error', async () => {
  const { maintainer, contributor, command, moveMain, add, window } = queueProject()
  const lower = add('lower')
  const upper = stackPatch(contributor, 'Add upper', { upper: '' })
  const bad = add('c.bad')
  moveMain()
  const host = await window()
  const { rid } = host.repository
  await host.repository.mergeChoices.setMethod('squash')
  await queuePatches(host.app, host.repository, [upper.id, lower.id, bad.id])
  await host.stopped()

  expect(host.ui.asked, 'one question').toMatchObject([
    { button: 'Run', detail: expect.stringContaining('Squash into main') },
  ])
  expect(filesOn(maintainer)).toEqual(['a.txt', 'lower', 'main.txt', 'upper'])
  expect(command.runs().at(-1), 'main is the last tip tested').toBe(published(maintainer))
  expect(maintainer.storageGit('log', '--format=%s', '-2', 'main')).toBe('Add upper\nAdd lower')
  for (const { id } of [lower, upper]) expect((await host.patch(id)).status).toBe('merged')
  expect((await host.patch(bad.id)).status).toBe('open')
  expect(has(maintainer, command.runs()[0]), 'what failed is not in storage').toBe(false)
  expect(queueGroups(host.repository, host.repository.patches.all.value)).toMatchObject([
    { label: 'Merge Queue', members: [] },
    { label: 'Held Back', members: [{ id: bad.id }] },
  ])

  await host.run('goToMergeError', { rid, id: bad.id })
  expect(host.ui.shown.at(-1).what.slice(1)).toMatchObject([bad.head, { path: 'c.bad', line: 2 }])
  await host.run('openFailureLog', { rid, id: bad.id })
  const [, , badAlone] = command.runs()
  expect(host.ui.shown.at(-1).what).toMatchObject(['openLocalCiLog', { commit: badAlone }])

  const place = { type: 'comment', revision: bad.id }
  host.drafts.save(host.refOf(bad.id), place, { text: 'My words.' })
  await host.run('draftFailureComment', { rid, id: bad.id })
  await host.run('draftFailureComment', { rid, id: bad.id })
  expect(host.drafts.get(host.refOf(bad.id), place).content.text).toMatch(
    /^My words\.\n\nThe tests fail when this revision is merged into main at \w{7}\.\n\n```text\nc\.bad:2: broken\n```$/,
  )
  await host.run('dismissHeldBack', { rid, id: bad.id })
  expect(host.mergeQueue.held.value.size).toBe(0)
})

test('one window runs the queue, another can cancel, and once the first closes nothing goes on until it is resumed', async () => {
  const { sandbox, maintainer, command, add, window } = queueProject()
  const [first, second] = [add('first'), add('second')]
  const dataDir = sandbox.folder('data')
  const [one, other] = [await window({ dataDir }), await window({ dataDir })]
  const main = published(maintainer)
  command.hold()
  await one.enqueue(first.id)
  await command.begun(1)
  await other.enqueue(second.id)
  await expect.poll(other.states).toEqual(['testing', 'waiting'])
  await expect(other.run('resumeMergeQueue')).rejects.toThrow('No merge queue is paused.')
  await other.run('cancelQueuedMerge', { id: first.id })
  await command.begun(2)
  expect(command.runs(), 'the first window went on with the second patch').toEqual([first.head, second.head])

  one.close()
  await expect.poll(() => queueStatus(other.app).text).toBe('Merge queue paused: 1 patch')
  command.release()
  expect(published(maintainer)).toBe(main)
  other.ui.answer('Resume Queue')
  await other.run('showMergeQueue')
  await expect.poll(other.said).toContain('“Add second” passed the tests and is merged into main.')
  expect(command.runs()).toHaveLength(3)
  expect(published(maintainer)).toBe(second.head)
})

test('tests that did not run pause the queue, and are called neither a pass nor a failure', async () => {
  const { maintainer, add, window } = queueProject()
  const { id } = add('first')
  const host = await window({ settings: { 'ci.testCommand': 'no-such-program' } })
  await host.enqueue(id)
  await expect.poll(host.said).toMatch(/^The merge queue is paused\. The tests did not run\./)
  expect(host.states()).toEqual(['paused'])
  expect(host.mergeQueue.held.value.size).toBe(0)
  expect(filesOn(maintainer)).toEqual(['a.txt'])
})

longer(
  'a target that moves is built on and tested again, and a revision, a rejection or a conflict takes a patch out',
  async () => {
    const { maintainer, contributor, command, moveMain, add, window } = queueProject()
    const [good, rejected, clashing, revised] = ['good', 'rejected', 'main.txt', 'revised'].map((name) => add(name))
    const host = await window()
    command.hold()
    await queuePatches(
      host.app,
      host.repository,
      [good, rejected, clashing, revised].map(({ id }) => id),
    )
    await command.begun(1)
    contributor.commit('More', { more: '' })
    contributor.revise(revised.id)
    maintainer.act(rejected.id, { type: 'review', revision: rejected.id, verdict: 'reject' })
    const moved = moveMain()
    await expect.poll(() => host.mergeQueue.held.value.size).toBeGreaterThanOrEqual(2)
    command.release()
    await host.stopped()
    expect(host.said()).toContain('“Add revised” was taken out of the merge queue. It got a new revision')
    expect(host.said()).toMatch(/“Add rejected” was taken out of the merge queue. It was rejected by/)
    expect(host.said()).toContain('It now conflicts with main in main.txt.')
    expect(maintainer.storageGit('rev-parse', 'main^')).toBe(moved)
    expect(command.runs().at(-1)).toBe(published(maintainer))
    expect(filesOn(maintainer)).toEqual(['a.txt', 'good', 'main.txt'])
  },
)

longer.each(['rebase', 'merge'])('a stack lands by %s in one run, signed and through the hooks', async (method) => {
  const { sandbox, maintainer, contributor, command, moveMain, add, window } = queueProject(undefined, 'secret')
  const lower = add('lower')
  const upper = stackPatch(contributor, 'Add upper', { upper: '' })
  moveMain()
  maintainer.git('config', 'gpg.format', 'ssh')
  maintainer.git('config', 'user.signingKey', `${maintainer.peer.home}/keys/radicle.pub`)
  maintainer.git('config', 'commit.gpgSign', 'true')
  setHook(maintainer, 'commit-msg', 'echo "Checked: yes" >>"$1"')
  setHook(maintainer, 'pre-push', `cat >>${sandbox.folder('hook')}/pushed`)
  const host = await window({ ask: async () => ({ passphrase: 'secret', remember: false }) })
  await host.repository.mergeChoices.setMethod(method)
  await queuePatches(host.app, host.repository, [lower.id, upper.id])
  await host.stopped()
  expect(command.runs()).toEqual([published(maintainer)])
  for (const commit of ['main', 'main^'])
    expect(maintainer.storageGit('cat-file', 'commit', commit)).toContain('gpgsig')
  expect(maintainer.storageGit('log', '-1', 'main').includes('Checked: yes')).toBe(method === 'merge')
  expect(maintainer.peer.run('cat', [`${sandbox.folder('hook')}/pushed`]).split(' ')[1]).toBe(published(maintainer))
  for (const { id } of [lower, upper]) expect((await host.patch(id)).status).toBe('merged')
  expect(maintainer.git('rev-parse', 'main'), 'the local branch follows').toBe(published(maintainer))
})

longer('of eight patches, seven land and the bad one is found in five runs', async () => {
  const { maintainer, command, add, window } = queueProject()
  const names = ['1', '2', '3', '4', '5', '6.bad', '7', '8']
  const ids = names.map((name) => add(name).id)
  const host = await window()
  await queuePatches(host.app, host.repository, ids)
  await host.stopped()
  expect(filesOn(maintainer)).toEqual([...names.filter((name) => name !== '6.bad'), 'a.txt'])
  expect([...host.mergeQueue.held.value.keys()]).toEqual([ids[5]])
  expect(command.runs()).toHaveLength(5)
})

longer('a push that was cut off is finished when the queue is resumed, with no second test', async () => {
  const { sandbox, maintainer, command, add, window } = queueProject()
  const ids = [add('first').id, add('second').id]
  const dataDir = sandbox.folder('data')
  const before = await window({ dataDir })
  await before.repository.mergeChoices.setMethod('squash')
  const { died } = cut(before, 'kill', (args) => args.includes('remote-rad'))
  await queuePatches(before.app, before.repository, ids)
  await died
  // The dead window's process lives on here, and would keep its claim fresh.
  rmSync(join(before.mergeQueue.saved.folder, 'running.lock'), { recursive: true })

  const host = await window({ dataDir })
  await expect.poll(host.states).toEqual(['paused', 'paused'])
  await host.run('resumeMergeQueue')
  await expect.poll(host.said).toContain('merged into main')
  await host.stopped()
  for (const id of ids) expect((await host.patch(id)).status).toBe('merged')
  expect(command.runs()).toEqual([published(maintainer)])
})

longer('cancelling a patch takes out the one above it, which would land it', async () => {
  const { maintainer, contributor, command, add, window } = queueProject()
  const lower = add('lower')
  const upper = stackPatch(contributor, 'Add upper', { upper: '' })
  const host = await window()
  command.hold()
  await queuePatches(host.app, host.repository, [lower.id, upper.id])
  await command.begun(1)
  await host.run('cancelQueuedMerge', { id: lower.id })
  await host.stopped()
  expect(host.said()).toBe(
    '“Add upper” was taken out of the merge queue. It builds on “Add lower”, which has left the queue unmerged.',
  )
  expect(filesOn(maintainer)).toEqual(['a.txt'])
})

longer('a patch that would bring an archived patch’s commits along is only queued from its page', async () => {
  const { contributor, add, window } = queueProject()
  const lower = add('lower')
  const upper = stackPatch(contributor, 'Add upper', { upper: '' })
  contributor.act(lower.id, { type: 'lifecycle', state: { status: 'archived' } })
  const host = await window()
  await expect(queuePatches(host.app, host.repository, [upper.id])).rejects.toThrow('queue it from there')
})

longer('a pre-push hook that refuses pauses the queue with its words', async () => {
  const { maintainer, add, window } = queueProject()
  const { id } = add('first')
  setHook(maintainer, 'pre-push', 'echo Not on a Friday; exit 1')
  const host = await window()
  await host.enqueue(id)
  await expect.poll(host.said).toBe('The merge queue is paused. Your pre-push hook refused: Not on a Friday')
  expect(filesOn(maintainer)).toEqual(['a.txt'])
})

longer(
  'with a threshold of two, each delegate’s queue tests the same tip, and then the patches are merged',
  async () => {
    const { maintainer, contributor, command, moveMain, add, window } = queueProject()
    const lower = add('lower')
    const upper = stackPatch(contributor, 'Add upper', { upper: '' })
    const main = moveMain()
    contributor.git('fetch', 'rad', 'main:main')
    contributor.pushMain()
    updateIdentity(maintainer, '--delegate', `did:key:${contributor.peer.nid}`, '--threshold', '2')
    const host = await window()
    for (const { id } of [lower, upper]) {
      await host.enqueue(id, 'rebase')
      await host.stopped()
    }
    expect(host.said()).toMatch(/“Add upper” passed the tests and is merged into your own main\. .* must also merge it/)
    expect(published(maintainer)).toBe(main)

    contributor.rad('patch', 'cache')
    const other = await openQueue(contributor, {
      settings: command.settings,
      dataDir: contributor.peer.sandbox.folder('other'),
    })
    await queuePatches(other.app, other.repository, [upper.id, lower.id])
    await other.stopped()
    expect(command.runs().slice(1), other.said()).toEqual([published(maintainer), published(maintainer)])
    for (const { id } of [lower, upper]) expect((await other.patch(id)).status).toBe('merged')
  },
)

longer('patches for two branches are tested apart, and each lands on its own', async () => {
  const { maintainer, command, add, window } = queueProject()
  setRule(maintainer, 'refs/heads/stable', { allow: 'delegates', threshold: 1 })
  maintainer.git('push', '-o', 'no-sync', 'rad', 'main:refs/heads/stable')
  const ids = [add('fix', 'patch.target=refs/heads/stable').id, add('feature').id]
  const host = await window()
  await queuePatches(host.app, host.repository, ids)
  await host.stopped()
  expect(command.runs()).toEqual([published(maintainer, 'stable'), published(maintainer)])
  expect(filesOn(maintainer, 'stable')).toEqual(['a.txt', 'fix'])
  expect(filesOn(maintainer)).toEqual(['a.txt', 'feature'])
})

longer.each(['rebase', 'squash', 'merge'])(
  'the CI node gets one revision of one’s own patch by %s, across a restart, and a stranger’s pass moves nothing',
  async (method) => {
    const { sandbox, maintainer, moveMain, window } = queueProject()
    const { id } = maintainer.openPatch('Own', { own: '' })
    maintainer.git('switch', 'main')
    const main = moveMain()
    const [node, forge] = [new Author('ci'), new Forge(maintainer)]
    const options = { dataDir: sandbox.folder('data'), settings: { 'ci.trustedNodes': [node.nid] } }
    const before = await window(options)
    before.ui.answer('CI node')
    await before.enqueue(id, method)
    expect(before.ui.asked.at(-1).detail).toContain('That publishes it')
    const { head } = await until('the revision', async () => (await before.patch(id)).revisions[1])
    await until('its write to end', async () => (await before.queue.savedFor(before.repository)).length === 0)
    before.close()
    forge.run(new Author('stranger'), head, 'Succeeded')
    forge.flush()

    const host = await window(options)
    await expect.poll(host.states).toEqual(['paused'])
    await host.run('resumeMergeQueue')
    await expect.poll(host.states).toEqual(['testing'])
    expect((await host.ci(head)).state).toBe('passed')
    expect(published(maintainer)).toBe(main)
    forge.run(node, head, 'Succeeded')
    forge.flush()
    await host.stopped()
    const patch = await host.patch(id)
    expect(published(maintainer), host.said()).toBe(head)
    expect(patch.revisions).toHaveLength(2)
    expect(patch).toMatchObject({ status: 'merged', mergedRevision: patch.revisions[1].id })
  },
)
