// @vitest-environment jsdom
import { expect, test } from 'vitest'
import { twoNodes } from '../../../sandbox/network.ts'
import { patchList, turnCount } from '../../../src/app/lists/patch-list'
import { newSandbox, open } from '../../support/host'
import { openPage } from '../../support/page'
import { drawRows, findRow } from '../../support/rows'

/** The group of the only patch, and the first thing that its row says. */
function placeIn({ app }) {
  const [group] = drawRows(patchList(app).rows())
  const row = findRow([group], /^(➜ )?Change$/)
  return `${group.label}: ${row?.description.split(' · ')[0]}`
}

async function review(page, verdict, words) {
  await page.click('Review')
  await page.fill('Review summary', words)
  await page.click(verdict)
  await page.click(/^(Submit|Update) Review$/)
}

test('a patch passed back and forth changes groups on both nodes, unasked', async () => {
  const { maintainer, contributor } = await twoNodes(newSandbox(), { 'a.txt': 'a\n' })
  const { id } = contributor.openPatch('Change', { 'a.txt': 'first\n' })
  contributor.announce()
  const [delegate, author] = [await open(maintainer), await open(contributor)]
  const expectPlaces = async (ofDelegate, ofAuthor) => {
    await expect.poll(() => placeIn(delegate)).toBe(ofDelegate)
    await expect.poll(() => placeIn(author)).toBe(ofAuthor)
  }
  await expectPlaces('Your Turn: needs review', 'Waiting on Others: you')

  const page = await openPage(delegate, id)
  const box = () => page.part('Merge').text()
  await review(page, 'Reject', 'Not yet')
  await expectPlaces('Waiting on Others: contributor', 'Your Turn: rejected')

  contributor.commit('Mend', { 'a.txt': 'second\n' })
  contributor.revise(id)
  contributor.announce()
  await expectPlaces('Your Turn: new revision', 'Waiting on Others: you')
  await expect.poll(box).toContain('Rejected by maintainer (delegate), on an earlier revision')
  await review(page, 'Reject', 'Nearly')
  await expectPlaces('Waiting on Others: contributor', 'Your Turn: rejected')

  maintainer.commit('Meanwhile', { 'b.txt': 'b\n' })
  maintainer.pushMain()
  maintainer.announce()
  await (await openPage(author, id)).click('Rebase Patch')
  await expect.poll(() => author.repository.patches.get(id).revisions).toHaveLength(3)
  await page.show()
  await expect.poll(box).toContain('Rejected by maintainer (delegate), on revision 2; only rebased since')
  await expectPlaces('Waiting on Others: contributor', 'Your Turn: rejected')

  await review(page, 'Accept', 'Fine after all')
  await expectPlaces('Your Turn: ready to merge', 'Waiting on Others: you')
  expect(turnCount(delegate.app)).toBe(1)
  await page.click('Rebase and Merge')
  await expectPlaces('Merged: contributor', 'Merged: you')
})
