// @vitest-environment jsdom
import { expect, test } from 'vitest'
import { numbered } from '../../../sandbox/sample-text.ts'
import { Commenting } from '../../../src/app/review/commenting'
import { open, project } from '../../support/host'
import { openShownPage } from '../../support/page'
import { storedLocation, threadsShown } from '../../support/reviewing'

/** The maintainer rejected revision 1, and revision 2 rewrites its third line. */
async function revised() {
  const { maintainer, contributor } = project()
  const { id, head } = contributor.openPatch('Change', { 'b.txt': numbered(5) })
  maintainer.act(id, { type: 'review', revision: id, verdict: 'reject' })
  contributor.git('reset', '--soft', 'main')
  contributor.commit('Change', { 'b.txt': numbered(5).replace('line 3', 'three') })
  const revision = contributor.revise(id)
  const host = await open(maintainer)
  const hold = (side, text) => {
    const box = { document: host.ui.side(side), lines: { first: 3, last: 3 }, text, close: () => undefined }
    return new Commenting(host.app).startThread(box, true)
  }
  return { maintainer, id, head, revision, host, hold }
}

test('a verdict goes on the revision being judged, and takes along a comment held on an earlier one', async () => {
  const { maintainer, id, head, revision, host, hold } = await revised()
  await host.run('changesSinceMyReview', { id })
  const [comparison, [file]] = host.ui.shown.at(-1).what
  await host.ui.showDiff(comparison, file)
  await hold('old', 'This was better')
  host.ui.answer('Accept')
  await host.run('submitReview')
  const page = await openShownPage(host)
  await expect.poll(page.text).toContain('Your review of revision 2, with 1 pending comment')
  await page.click('Submit Review')
  await expect.poll(() => page.field('Review summary')).toBeUndefined()

  const reviewOf = (one) => maintainer.show(id).revisions[one].reviews[maintainer.peer.nid]
  const { verdict, comments } = reviewOf(revision)
  expect(reviewOf(id).verdict).toBe('reject')
  expect(verdict).toBe('accept')
  expect(Object.values(comments.comments)).toMatchObject([{ location: storedLocation(head, 'b.txt', 3) }])
  expect(await threadsShown(host, host.ui.side('old'))).toMatchObject([{ label: 'Outdated · Line 3' }])
  const [{ label, comments: shown }] = await threadsShown(host, host.ui.side('new'))
  expect(label).toBe('Outdated · From revision 1 · Line 3')
  expect(shown[0].code).toMatch(/Then, in revision 1:.*line 3.*Now, in revision 2:.*three/s)
})

test('a revision that arrived since a comment was held is said, with the choice, and Escape leaves no verdict', async () => {
  const { id, revision, host, hold } = await revised()
  const reviews = () => host.drafts.all.value.filter(({ place }) => place.type === 'review')
  await host.run('openFileDiff', { id, revision: id, path: 'b.txt' })
  await hold('new', 'Why?')
  host.ui.answer('Revision 1', 'Accept')
  await host.run('submitReview')
  expect(host.ui.asked[0].choices).toMatchObject([
    { label: 'Revision 2', description: 'the latest' },
    { label: 'Revision 1', description: 'open in the editor, has 1 pending comment' },
  ])
  const page = await openShownPage(host)
  await expect.poll(page.text).toContain('The latest revision is now revision 2. Your verdict goes on revision 1.')
  expect(page.text()).toContain('This replaces your rejection of revision 1.')
  await page.press('Review summary', 'Escape')
  expect(page.field('Review summary')).toBeUndefined()
  expect(page.requests.map(({ method }) => method)).not.toContain('saveDraft')

  await page.click('Finish Review (1)')
  await expect.poll(page.text).toContain('You wrote pending comments on revision 1, and they are sent too.')
  expect(page.button('Submit Review').disabled, 'with no verdict and no summary').toBe(true)
  await page.fill('Review summary', 'One\nTwo')
  await expect.poll(reviews).toMatchObject([{ place: { revision } }])
  await page.click('Review Revision 1 Instead')
  await expect.poll(reviews).toMatchObject([{ place: { revision: id }, content: { text: 'One\nTwo' } }])
  await page.click('Accept')
  await page.fill('Review summary', '')
  await page.press('Review summary', 'Escape')
  await expect.poll(reviews, { message: 'a verdict whose words were deleted' }).toEqual([])
})
