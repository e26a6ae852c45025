import { manyPatches } from '../bench/fixtures.ts'
import { twoPeers } from '../sandbox/network.ts'
import { expect, test } from './fixtures.ts'

/** The group that the patch's row is in, and the first thing that the row says. */
async function placeOf(editor, title) {
  const labels = await editor
    .view('Patches')
    .getByRole('treeitem')
    .evaluateAll((rows) => rows.map((row) => row.ariaLabel))
  const at = labels.findIndex((label) => label.startsWith(title))
  const group = labels.slice(0, at).findLast((label) => /^(Your Turn|Waiting on Others|Not Now)/.test(label))
  return `${group?.split(',')[0]}: ${labels[at]?.replace(/^.*?open patch, (unread, |checked out, )*/, '').split(',')[0]}`
}

async function review(editor, verdict, words) {
  await editor.button('Review').click()
  await editor.field('Review summary').fill(words)
  await editor.page.getByRole('radio', { name: verdict }).check()
  await editor.button(/^(Submit|Update) Review$/).click()
}

test('a patch passed back and forth changes groups on both nodes, unasked', async ({ network, open, start }) => {
  const { maintainer, contributor } = await network({ 'a.txt': 'a\n' })
  const { id } = contributor.openPatch('Change', { 'a.txt': 'first\n' })
  contributor.announce()
  const [delegate, author] = [await open(maintainer), await start(contributor)]
  const expectPlaces = async (ofDelegate, ofAuthor) => {
    await expect.poll(() => placeOf(delegate, 'Change')).toBe(ofDelegate)
    await expect.poll(() => placeOf(author, 'Change')).toBe(ofAuthor)
  }
  const box = delegate.page.getByRole('region', { name: 'Merge' })
  await expectPlaces('Your Turn: needs review', 'Waiting on Others: you')

  await delegate.openPatch('Change')
  await review(delegate, 'Reject', 'Not yet')
  await expectPlaces('Waiting on Others: contributor', 'Your Turn: rejected')

  contributor.commit('Mend', { 'a.txt': 'second\n' })
  contributor.revise(id)
  contributor.announce()
  await expectPlaces('Your Turn: new revision', 'Waiting on Others: you')
  await expect(box).toContainText('Rejected by maintainer (delegate), on an earlier revision')
  await review(delegate, 'Reject', 'Nearly')
  await expectPlaces('Waiting on Others: contributor', 'Your Turn: rejected')

  maintainer.commit('Meanwhile', { 'b.txt': 'b\n' })
  maintainer.pushMain()
  maintainer.announce()
  await author.openPatch('Change')
  await author.button('Rebase Patch').click()
  await expect(box).toContainText('Rejected by maintainer (delegate), on revision 2; only rebased since')
  await expectPlaces('Waiting on Others: contributor', 'Your Turn: rejected')

  await review(delegate, 'Accept', 'Fine after all')
  await expectPlaces('Your Turn: ready to merge', 'Waiting on Others: you')
  await expect(delegate.window.locator('.activitybar').getByRole('tab', { name: /Your turn on 1 patch/ })).toBeVisible()
  await delegate.button('Rebase and Merge').click()
  for (const editor of [delegate, author]) await expect(editor.row('Merged, 1')).toBeVisible()
})

/** "Clean" and "Clashing" both need the maintainer's review, and the second conflicts. */
function withTwoPatches(sandbox) {
  const { maintainer, contributor } = twoPeers(sandbox, { 'a.txt': 'a\n' })
  const { id } = contributor.openPatch('Clean', { 'b.txt': 'b\n' })
  contributor.openPatch('Clashing', { 'a.txt': 'theirs\n' })
  maintainer.commit('Meanwhile', { 'a.txt': 'main\n' })
  maintainer.pushMain()
  return { maintainer, contributor, id }
}

test('Not Now sets a patch aside until it changes', async ({ sandbox, open }) => {
  const { maintainer, contributor, id } = withTwoPatches(sandbox)
  const editor = await open(maintainer)
  await editor.rowButton(editor.row('Clean'), 'Not Now')
  await expect(editor.row('Not Now, 1')).toBeVisible()
  await expect(editor.window.locator('.activitybar').getByRole('tab', { name: /Your turn on 1 patch/ })).toBeVisible()
  contributor.comment(id, 'Any news?')
  await expect(editor.row('Your Turn, 2')).toBeVisible()
})

test('the flat list has no groups, and is filtered to the rows that say conflict', async ({ sandbox, open }) => {
  const editor = await open(withTwoPatches(sandbox).maintainer)
  const rows = editor.view('Patches').getByRole('treeitem')
  await expect(editor.view('Patches')).toContainText('No CI has run on these patches.')
  await editor.run('Radicle: Show Patches as a Flat List')
  await expect(rows).toHaveCount(2)
  await editor.run('Radicle: Filter Patches…')
  await editor.answer('Type words and terms', 'is:conflicting is:my-turn')
  await expect(rows).toHaveText([/Clashing.*needs review · conflict/])
})

test('a long queue is listed whole after its first screenful, a hundred rows at a time', async ({ sandbox, open }) => {
  const editor = await open(manyPatches(sandbox, 650).checkout)
  await expect(editor.row('Sample patch 645')).toHaveAttribute('aria-setsize', '101')
  await editor.view('Patches').getByRole('tree').focus()
  await editor.keyboard.press('End')
  await editor.expand('101–130')
  await expect(editor.row('Sample patch 145')).toHaveAttribute('aria-setsize', '30')
})
