// @vitest-environment jsdom
import { expect, test } from 'vitest'
import { Author, Forge } from '../../../sandbox/forge.ts'
import { numbered } from '../../../sandbox/sample-text.ts'
import { Commenting } from '../../../src/app/review/commenting'
import { codeThreads } from '../../../src/app/review/file-threads'
import { pointersIn } from '../../../src/app/review/old-side'
import { patchFileOf } from '../../../src/app/review/patch-file'
import { Homes } from '../../../src/app/review/thread-homes'
import { encodeAddress } from '../../../src/git/file-address'
import { commitMessagePath } from '../../../src/model/cobs/discussion'
import { patchThreads } from '../../../src/model/cobs/patch'
import { open, project } from '../../support/host'
import { openPage } from '../../support/page'
import { lastShown, storedLocation, threadLabels } from '../../support/reviewing'

/** A peer's patch cuts a.txt to twelve lines, deletes gone.txt and adds a picture. `write` makes the peer's review of it. */
async function reviewed(write) {
  const { maintainer } = project({ 'a.txt': numbered(20), 'gone.txt': 'gone\n' })
  const base = maintainer.git('rev-parse', 'HEAD')
  const head = maintainer.commit('Shrink', { 'a.txt': numbered(12), 'gone.txt': null, 'z.bin': '\0\x01' })
  maintainer.storageGit('fetch', maintainer.path, head)
  maintainer.git('reset', '--hard', base)
  const [forge, peer] = [new Forge(maintainer), new Author('peer')]
  const id = forge.patch(peer, 'Shrink', base, head)
  let last = id
  const add = (action) => (last = forge.entry('patch', id, peer, [action], { parents: [last] }))
  const review = add({ type: 'review', revision: id, verdict: 'reject' })
  const act = (verb, more) => add({ type: `review.comment${verb}`, review, ...more })
  const posts = write({ head, act, say: (body, more) => act('', { body, ...more }) })
  forge.flush()
  const host = await open(maintainer)
  const threads = async () =>
    patchThreads(await host.patch(id)).map(({ root, replies }) => ({
      words: [root, ...replies.map(({ comment }) => comment)].map(({ body }) => body).join(', '),
      resolved: root.resolved,
      line: root.location?.lines?.first,
    }))
  return { id, head, posts, host, threads }
}

test('markThreadDone on the page, and replyAndResolve or sendAndResolve in a diff, reply once and resolve', async () => {
  const { id, posts, host, threads } = await reviewed(({ head, say }) =>
    ['One', 'Two'].map((body) => say(body, { location: storedLocation(head, 'a.txt', 3) })),
  )
  const page = await openPage(host, id)
  await page.click('Done')
  await expect.poll(page.text).toContain('Resolved')
  expect(document.activeElement.textContent, 'what has the keyboard').toContain('Resolved')
  await host.run('markThreadDone', { id, post: posts[0] })
  await host.run('openFileDiff', { id, path: 'a.txt' })
  await new Commenting(host.app).done(patchFileOf(host.app, host.ui.side('new')), posts[1], 'Renamed it')
  expect(await threads()).toMatchObject([
    { words: 'One, Done', resolved: true },
    { words: 'Two, Renamed it', resolved: true },
  ])
  expect(host.drafts.all.value).toEqual([])
})

test('a thread keeps its replies, its lines and its state when a comment of it is deleted', async () => {
  const { id, posts, host, threads } = await reviewed(({ head, act, say }) => {
    const thread = (name, line) => {
      const root = say(name, { location: storedLocation(head, 'a.txt', line) })
      return [root, say(`${name} 1`, { reply_to: root }), say(`${name} 2`, { reply_to: root })]
    }
    const [resolved, unresolved, middle] = [thread('resolved', 1), thread('open', 2), thread('middle', 3)]
    say('nested', { reply_to: middle[1] })
    act('.resolve', { comment: resolved[0] })
    for (const comment of [resolved[0], unresolved[0], middle[1]]) act('.redact', { comment })
    return resolved
  })
  expect(await threads()).toEqual([
    { words: 'resolved 1, resolved 2', resolved: true, line: 1 },
    { words: 'open 1, open 2', resolved: false, line: 2 },
    { words: 'middle, middle 2, nested', resolved: false, line: 3 },
  ])
  await host.intend(id, { type: 'resolve', post: posts[1], resolved: false })
  expect((await threads())[0].resolved, 'it can be opened again').toBe(false)
})

test('every thread has a place, whether or not its file is open', async () => {
  const { id, head, host } = await reviewed(({ head, say }) => {
    say('Kept', { location: storedLocation(head, 'a.txt', 3) })
    say('Removed', { location: storedLocation(head, 'a.txt', 14, 16, 'old') })
    say('Deleted', { location: { commit: head, path: 'gone.txt' } })
    say('Message', { location: storedLocation(head, commitMessagePath, 3) })
    say('Nowhere')
  })
  const of = { repository: host.repository, patch: await host.patch(id) }
  const all = codeThreads(host.app, of, () => false)
  const homes = await new Homes(host.app).of(of, all)
  const homeOf = (words) => homes.find(({ posted }) => posted.root.body === words).file.document.name
  expect(homeOf('Nowhere').path).toBe('Discussion')
  for (const [words, diff, side, label] of [
    ['Message', { path: 'Commit message', commit: head }, 'new', 'Line 3'],
    ['Deleted', { path: 'gone.txt' }, 'new', 'On the file'],
    ['Removed', { path: 'a.txt' }, 'old', 'Lines 14 to 16'],
    ['Kept', { path: 'a.txt' }, 'new', 'Line 3'],
  ]) {
    await host.run('openFileDiff', { id, ...diff })
    const document = host.ui.side(side)
    expect(encodeAddress(homeOf(words)), words).toBe(encodeAddress(document.name))
    expect(await threadLabels(host, document)).toEqual({ [words]: label })
  }
  expect(await pointersIn(patchFileOf(host.app, host.ui.side('new')), all)).toMatchObject([
    { line: 12, label: 'Thread on removed lines 14 to 16: Removed' },
  ])

  const commenting = new Commenting(host.app)
  await host.run('openCommit', { id, commit: head })
  const { draft } = await commenting.beginReview()
  expect(lastShown(host).path, 'with no cursor in a commit').toBe('Commit message')
  expect(draft.place.location).toMatchObject({ commit: head, path: commitMessagePath, lines: { first: 3 } })
  host.ui.focus({ ...host.refOf(id), part: { revision: id }, path: 'z.bin' })
  await commenting.beginReview()
  expect(host.ui.shown.at(-1).what[1].compose.location, 'in a file with no lines').toMatchObject({ path: 'z.bin' })
})
