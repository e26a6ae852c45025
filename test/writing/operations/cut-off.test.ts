import { existsSync, mkdirSync, utimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { startBroker } from '../../../sandbox/broker.ts'
import { Checkout } from '../../../sandbox/checkout.ts'
import { Peer } from '../../../sandbox/peer.ts'
import { until } from '../../../sandbox/until.ts'
import { latestRevision } from '../../../src/model/cobs/patch'
import { readBox } from '../../../src/writing/merging/box'
import { planPush } from '../../../src/writing/proposing/plan'
import { openPatch } from '../../../src/writing/proposing/propose'
import { cut, killAfter } from '../../support/cutting'
import { newSandbox, open, project } from '../../support/host'
import { openBox, patchBehind, published } from '../../support/merging'

const unfinishedOf = (host) => until('an unfinished write', () => host.queue.unfinished.value[0])
const hourAgo = new Date(Date.now() - 3_600_000)

async function proposing(host, branch, content) {
  const source = { repository: host.repository, copy: host.copy, branch }
  if (content) host.drafts.save(host.refOf(branch), { type: 'new' }, content)
  const shown = { target: 'main', key: (await planPush(source, { target: 'main' })).key }
  return () => openPatch(host.publisher, source, shown)
}

async function onBranch() {
  const { maintainer } = project()
  maintainer.git('switch', '--create', 'work')
  maintainer.commit('Work', { one: '' })
  return { maintainer, host: await open(maintainer) }
}

test('a second patch of the same commits is refused by naming the first, whose text stays', async () => {
  const { host } = await onBranch()
  const id = await (await proposing(host, 'work', { title: 'First', text: 'Its words' }))()
  const again = await proposing(host, 'work', { title: 'Second', text: 'Other words' })
  await expect(again()).rejects.toThrow(`already your patch ${id.slice(0, 7)}, “First”`)
  expect(await host.patch(id)).toMatchObject({ title: 'First', revisions: [{ body: 'Its words' }] })
  expect(host.drafts.all.value).toMatchObject([{ content: { title: 'Second' } }])
})

test('a patch is pushed with its real title, so no stand-in can be announced', async () => {
  const { maintainer, host } = await onBranch()
  const title = '-修正: "Größe" it\'s 🎉'
  await killAfter(host, 'remote-rad', await proposing(host, 'work', { title, text: 'Later' }))
  expect((await open(maintainer)).repository.patches.all.value).toMatchObject([{ title }])
})

test('a draft that is changed after its patch was opened corrects that patch', async () => {
  const { maintainer, host } = await onBranch()
  await killAfter(host, 'remote-rad', await proposing(host, 'work', { title: 'First', text: 'Old' }))
  const next = await open(maintainer)
  await next.drafts.ready
  await (
    await proposing(next, 'work', { title: 'Better', text: 'New' })
  )()
  expect(next.repository.patches.all.value).toMatchObject([{ title: 'Better', revisions: [{ body: 'New' }] }])
  expect(next.drafts.all.value).toEqual([])
})

test('a conflicted Jujutsu commit is refused, also beneath one that resolves it', async () => {
  const { maintainer, host } = await onBranch()
  maintainer.commit('Conflicted', { '.jjconflict-side-0/a.txt': 'a', '.jjconflict-base-0/a.txt': 'b' })
  await expect(proposing(host, 'work')).rejects.toThrow(/Conflicted” holds an unresolved Jujutsu conflict/)
  maintainer.commit('Resolved', { '.jjconflict-side-0/a.txt': null, '.jjconflict-base-0/a.txt': null })
  await expect(proposing(host, 'work')).rejects.toThrow(/Conflicted” holds an unresolved Jujutsu conflict/)
})

const locks = {
  'the agreed head': () => 'refs/heads/main.lock',
  'the signed refs': (nid) => `refs/namespaces/${nid}/refs/rad/sigrefs.lock`,
}

test.each([
  ['the agreed head', 'squash'],
  ['the agreed head', 'merge'],
  ['the signed refs', 'rebase'],
])('a push that fails at a lock on %s moves main when %s is tried again', async (lock, method) => {
  const { maintainer, id, main } = patchBehind()
  const box = await openBox(maintainer)
  const file = join(maintainer.peer.storage(maintainer.rid), locks[lock](maintainer.peer.nid))
  writeFileSync(file, '')
  const shown = await box.show(id, method)
  await expect(box.press(shown)).rejects.toThrow('.lock')
  expect(published(maintainer), 'main after the failure').toBe(main)
  expect((await box.patch(id)).status, 'the patch after the failure').toBe('open')
  expect(box.queue.unfinished.value).toMatchObject([{ kind: 'merge', halfDone: true }])

  utimesSync(file, hourAgo, hourAgo)
  expect(await box.press(shown)).toMatchObject({ type: 'merged' })
  expect(maintainer.storageGit('show', 'main:a.txt')).toBe('changed')
  expect(box.queue.unfinished.value).toEqual([])
})

test('a push that was given up halfway can be made again from the box', async () => {
  const { maintainer, id } = patchBehind()
  const box = await openBox(maintainer)
  const file = join(maintainer.peer.storage(maintainer.rid), locks['the agreed head']())
  writeFileSync(file, '')
  await expect(box.merge(id, 'merge')).rejects.toThrow('holds the lock main.lock')
  box.ui.answer(true)
  await box.run('giveUpWrite')
  utimesSync(file, hourAgo, hourAgo)
  const patch = await box.patch(id)
  expect(await readBox(box.repository, patch, latestRevision(patch))).toMatchObject({
    mayMerge: true,
    landing: { method: 'record' },
  })
  expect(await box.merge(id)).toMatchObject({ type: 'merged' })
  expect(maintainer.storageGit('show', 'main:a.txt')).toBe('changed')
})

test('a squash that was killed after its push is only marked when pressed again', async () => {
  const { maintainer, contributor, id, main } = patchBehind()
  contributor.commit('Again', { 'a.txt': 'changed again\n' })
  contributor.revise(id)
  const box = await openBox(maintainer)
  const shown = await box.show(id, 'squash')
  await killAfter(box, 'remote-rad', () => box.press(shown))
  expect(await (await openBox(maintainer)).press(shown)).toMatchObject({ type: 'merged' })
  expect(maintainer.storageGit('rev-list', '--count', `${main}..main`)).toBe('1')
})

test('a rebase that was killed after adding its revision records that revision', async () => {
  const { maintainer, id } = patchBehind()
  const box = await openBox(maintainer)
  const shown = await box.show(id, 'rebase')
  await killAfter(box, 'cob update', () => box.press(shown))
  const next = await openBox(maintainer)
  await next.merge(id)
  const patch = await next.patch(id)
  expect(patch.revisions).toHaveLength(2)
  expect(patch.mergedRevision).toBe(patch.revisions[1].id)
})

test('a merge that was cut off before its push is not pushed once the patch has a new revision', async () => {
  const { maintainer, contributor, id, main } = patchBehind()
  const box = await openBox(maintainer)
  const shown = await box.show(id, 'squash')
  const { died } = cut(box, 'kill', () => existsSync(box.queue.context.operations.folder))
  await Promise.race([died, box.press(shown)])
  contributor.commit('Unseen', { unseen: '' })
  contributor.revise(id)
  const next = await open(maintainer)
  await unfinishedOf(next)
  await expect(next.run('finishWrite')).rejects.toMatchObject({ code: 'moved' })
  expect(published(maintainer)).toBe(main)
  await next.run('giveUpWrite')
  expect(next.queue.unfinished.value).toEqual([])
})

test('a comment that was stored just before a crash is announced unasked, and its draft goes', async () => {
  const { maintainer, id } = patchBehind()
  const host = await open(maintainer)
  const place = { type: 'comment', revision: id }
  host.drafts.save(host.refOf(id), place, { text: 'Stored' })
  await killAfter(host, 'cob update', () => host.send(id, place))
  const next = await open(maintainer)
  await expect.poll(() => next.repository.announcer.state.value).toMatchObject({ type: 'local', cause: 'node-stopped' })
  expect(next.drafts.all.value).toEqual([])
  expect(maintainer.comments(id)).toEqual(['Stored'])
})

async function reviewing(second = 'Second') {
  const { maintainer, id, head } = patchBehind()
  const host = await open(maintainer)
  for (const [index, text] of ['First', second].entries()) {
    const location = { commit: head, path: 'a.txt', side: 'new', lines: { first: index + 1, last: index + 1 } }
    host.drafts.save(
      host.refOf(id),
      { type: 'inline', revision: id, location, pending: true, box: `${index}` },
      { text },
    )
  }
  const place = { type: 'review', revision: id }
  host.drafts.save(host.refOf(id), place, { text: '', verdict: 'accept' })
  const reviews = async (window) => latestRevision(await window.patch(id)).reviews
  return { maintainer, host, reviews, submit: () => host.send(id, place) }
}

test('a review with a comment over the limit is refused first, and the comment is named', async () => {
  const { host, reviews, submit } = await reviewing('x'.repeat(256_001))
  await expect(submit()).rejects.toThrow(/your comment on a\.txt:2\. The text is over the limit/)
  expect(await reviews(host)).toEqual([])
  expect(host.drafts.all.value).toHaveLength(3)
})

test('a cut-off review waits for the person, and two windows finish it once', async () => {
  const { maintainer, host, reviews, submit } = await reviewing()
  await killAfter(host, 'cob update', submit)
  const windows = [await open(maintainer), await open(maintainer)]
  await Promise.all(windows.map(unfinishedOf))
  await windows[0].run('showUnfinishedWrites')
  expect(windows[0].ui.told.at(-1).message).toBe(
    'Your review of “Change” is not finished. Done: post the verdict and summary. Left to do: post 2 comments, announce it.',
  )
  expect(await reviews(windows[0])).toMatchObject([{ comments: [] }])
  const ends = await Promise.allSettled(windows.map((window) => window.run('finishWrite')))
  expect(ends.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected'])
  expect(await reviews(windows[0])).toMatchObject([{ comments: [{ body: 'First' }, { body: 'Second' }] }])
})

test('giving up keeps the words that were not sent, and announces what was', async () => {
  const { maintainer, host, submit } = await reviewing()
  await killAfter(host, 'cob update', submit)
  const next = await open(maintainer)
  await unfinishedOf(next)
  next.ui.answer(true)
  await next.run('giveUpWrite')
  expect(next.drafts.all.value.map(({ content }) => content.text).sort()).toEqual(['', 'First', 'Second'])
  expect(next.repository.announcer.state.value.type).not.toBe('idle')
  expect(next.queue.unfinished.value).toEqual([])
})

test('a long issue that was killed is opened once on Retry', async () => {
  const { maintainer } = project()
  const host = await open(maintainer)
  const text = 'x'.repeat(25_000)
  host.drafts.save(host.refOf('', 'issue'), { type: 'new' }, { title: 'Long', text })
  await killAfter(host, 'issue open', () => host.send('', { type: 'new' }, undefined, 'issue'))
  const next = await open(maintainer)
  await next.drafts.ready
  await next.send('', { type: 'new' }, undefined, 'issue')
  expect(next.repository.issues.all.value).toMatchObject([{ title: 'Long', description: { body: text } }])
})

test('a draft that release 1.1 marked as opened finishes that issue', async () => {
  const { maintainer } = project()
  const opened = maintainer.openIssue('Long', '…')
  const host = await open(maintainer)
  const draft = host.drafts.save(host.refOf('', 'issue'), { type: 'new' }, { title: 'Long', text: 'All of it' })
  draft.opened = opened
  host.drafts.save(draft.owner, draft.place, draft.content)
  expect(await host.send('', { type: 'new' }, undefined, 'issue')).toBe(opened)
  expect(host.repository.issues.all.value).toMatchObject([{ description: { body: 'All of it' } }])
})

test('the lock of a window that died is taken over, even if it is dated an hour ahead', async () => {
  const { maintainer, id } = patchBehind()
  const host = await open(maintainer)
  const lock = join(maintainer.peer.home, 'editor-locks', `${maintainer.rid.slice(4)}.lock`)
  mkdirSync(lock, { recursive: true })
  const ahead = new Date(Date.now() + 3_600_000)
  utimesSync(lock, ahead, ahead)
  await host.send(id, { type: 'comment', revision: id }, { text: 'Through' })
  expect(maintainer.comments(id)).toEqual(['Through'])
  expect(existsSync(lock), 'the lock is left').toBe(false)
})

test('a broker on one’s own node tests a new patch with a description, and its squash', async () => {
  const peer = new Peer(newSandbox(), 'maintainer')
  const maintainer = Checkout.init(peer, 'sample', { 'ci.sh': 'true\n' })
  await peer.start()
  await startBroker(peer)
  maintainer.git('switch', '--create', 'work')
  const head = maintainer.commit('Work', { one: '' })
  const box = await openBox(maintainer)
  const id = await (await proposing(box, 'work', { title: 'Work', text: 'A description.' }))()
  await expect.poll(async () => (await box.ci(head)).state, { message: 'CI of the patch' }).not.toBe('none')
  await box.merge(id, 'squash')
  await expect.poll(async () => (await box.ci(published(maintainer))).state, { message: 'CI of main' }).not.toBe('none')
})
