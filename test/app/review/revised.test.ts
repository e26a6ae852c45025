// @vitest-environment jsdom
import { expect, test } from 'vitest'
import { Author, Forge } from '../../../sandbox/forge.ts'
import { numbered } from '../../../sandbox/sample-text.ts'
import { patchRow } from '../../../src/app/lists/patch-rows'
import { Commenting } from '../../../src/app/review/commenting'
import { resolveThread } from '../../../src/app/tasks/threads'
import { open, project } from '../../support/host'
import { openPage } from '../../support/page'
import { lastShown, storedComments, storedLocation, threadLabels } from '../../support/reviewing'
import { drawRow, expand } from '../../support/rows'

const names = ['moved', 'rewritten', 'renamed', 'deleted']
const files = Object.fromEntries([...names, 'same'].map((name) => [`${name}.txt`, numbered(5, name)]))
const rowOf = (host, id) => drawRow(patchRow(host.app, host.repository, host.repository.patches.get(id), false))

/** The maintainer has rejected a patch, with a thread on the third line of each of `commented`. */
function reviewed(commented = names) {
  const { maintainer, contributor } = project({ 'base.txt': 'base\n' })
  const { id, head } = contributor.openPatch('Change', files)
  const review = maintainer.act(id, { type: 'review', revision: id, verdict: 'reject', summary: 'Not yet' })
  const posts = commented.map((name) =>
    maintainer.act(id, {
      type: 'review.comment',
      review,
      body: name,
      location: storedLocation(head, `${name}.txt`, 3),
    }),
  )
  /** Main gains a commit. The contributor rebases, and does to each file what its name says. */
  const revise = () => {
    maintainer.commit('Meanwhile', { 'base.txt': 'gained\n' })
    maintainer.pushMain()
    contributor.git('pull', '--rebase', 'rad', 'main')
    contributor.commit('Revise', {
      'moved.txt': `new\nnew\n${files['moved.txt']}`,
      'rewritten.txt': files['rewritten.txt'].replace('3', 'three'),
      'renamed.txt': null,
      'other.txt': files['renamed.txt'],
      'deleted.txt': null,
    })
    contributor.revise(id)
    return maintainer
  }
  return { maintainer, id, posts, revise }
}

test('after a rebase, only what the author changed is unticked and shown as new', async () => {
  const { maintainer, id, revise } = reviewed([])
  const host = await open(maintainer)
  await host.run('changesSinceMyReview', { id })
  expect(host.ui.told.at(-1).message).toBe('You have reviewed the latest revision.')
  for (const path of ['same.txt', 'moved.txt']) await host.run('markViewedAndOpenNext', { id, path })
  await expect.poll(() => rowOf(host, id).spoken).toContain('2 of 5 viewed')
  revise()
  await expect.poll(() => rowOf(host, id).spoken).toContain('1 of 4 viewed')
  expect(rowOf(host, id).flags, 'the row has the button').toContain('revised')
  await host.run('changesSinceMyReview', { id })
  expect(lastShown(host)).toMatchObject({
    title: expect.stringMatching(/revision 1 to 2$/),
    paths: ['deleted.txt', 'moved.txt', 'other.txt', 'rewritten.txt'],
  })
})

test('a thread follows its code into the next revision, and is resolved there', async () => {
  const { id, posts, revise } = reviewed(['moved', 'renamed'])
  const host = await open(revise())
  const labelsIn = async (path) => (
    await host.run('openFileDiff', { id, path }),
    threadLabels(host, host.ui.side('new'))
  )
  expect(await labelsIn('moved.txt')).toEqual({ moved: 'From revision 1 · Line 5' })
  expect(await labelsIn('other.txt')).toEqual({ renamed: 'From revision 1 · Line 3' })
  await resolveThread(host.app, { ...host.refOf(id), post: posts[1] }, true)
  const page = await openPage(host, id)
  await expect.poll(() => page.text().match(/Resolved/g)).toHaveLength(1)
})

test('a thread whose code is gone is outdated, and openThread shows it on its own revision', async () => {
  const { id, revise } = reviewed()
  const host = await open(revise())
  const page = await openPage(host, id)
  const inFront = () => threadLabels(host, host.ui.side('new'))
  await expect.poll(() => page.text().match(/Outdated/g)).toHaveLength(2)
  await page.click('rewritten.txt:3')
  await expect.poll(() => host.ui.shown.length && lastShown(host).title).toMatch(/revision 1$/)
  expect(await inFront()).toEqual({ rewritten: 'Outdated · Line 3' })
  await host.run('nextUnresolvedThread')
  expect(await inFront()).toEqual({ deleted: 'Outdated · Line 3' })
  await host.run('nextUnresolvedThread')
  expect(lastShown(host)).toMatchObject({ path: 'moved.txt', lines: { first: 5, last: 5 } })
  await host.run('previousUnresolvedThread')
  expect(lastShown(host).path).toBe('deleted.txt')
})

test('a patch whose commits have not arrived says so, and shows its discussion', async () => {
  const { maintainer } = project()
  const [forge, peer] = [new Forge(maintainer), new Author('peer')]
  const id = forge.patch(peer, 'No commits', maintainer.git('rev-parse', 'HEAD'), '1'.repeat(40), { related: [] })
  forge.entry('patch', id, peer, [{ type: 'revision.comment', revision: id, body: 'Still here' }])
  forge.flush()
  const host = await open(maintainer)
  await host.patch(id)
  expect(await expand(rowOf(host, id))).toMatchObject([{ label: 'The commits have not arrived' }])
  const page = await openPage(host, id)
  await expect.poll(page.text).toContain('Still here')
  await expect.poll(() => page.part('Merge').button('Fetch')).toBeTruthy()
})

test('a patch of 501 files takes a comment in its last', async () => {
  const { maintainer, contributor } = project()
  const many = Array.from({ length: 501 }, (_, index) => [
    `small/${String(index).padStart(3, '0')}.txt`,
    `first\nlast ${index}`,
  ])
  const { id, head } = contributor.openPatch('Huge', Object.fromEntries(many))
  const host = await open(maintainer)
  const page = await openPage(host, id)
  await expect.poll(page.text).toContain('501 files changed')
  host.ui.answer('small/500.txt')
  await host.run('openFileDiff', { id })
  const box = { document: host.ui.side('new'), lines: { first: 2, last: 2 }, text: 'Last', close: () => undefined }
  await new Commenting(host.app).startThread(box, false)
  await expect.poll(() => host.drafts.all.value).toEqual([])
  expect(storedComments(maintainer, id)).toMatchObject([{ location: storedLocation(head, 'small/500.txt', 2) }])
})
