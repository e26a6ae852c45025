import { twoPeers } from '../sandbox/network.ts'
import { expect, test } from './fixtures.ts'

test('the Patches view shows its groups, badge and filter, and reveals a patch', async ({ sandbox, open }) => {
  const { maintainer, contributor } = twoPeers(sandbox, { 'a.txt': 'a\n' })
  for (const title of ['First', 'Second']) contributor.openPatch(title, { [title]: '' })
  const editor = await open(maintainer)
  const view = editor.view('Patches')
  await expect(view).toContainText('No CI has run on these patches.')
  await editor.rowButton(editor.row('First'), 'Set Aside')
  await expect(editor.row('Set Aside, 1')).toBeVisible()
  await expect(editor.window.locator('.activitybar').getByRole('tab', { name: /Your turn on 1 patch/ })).toBeVisible()

  await editor.openPatch('Second')
  await editor.run('Radicle: Filter Patches…')
  await editor.answer('Type words and terms', 'first')
  await expect(view.getByRole('treeitem')).toHaveText([/Set Aside/, /First/])
  await expect(view).toContainText('1 of 2 patches')

  await test.step('revealPatch clears a filter that hides the patch', async () => {
    await editor.run('Radicle: Reveal Patch in List')
    await expect(editor.row('Commits')).toBeVisible()
  })

  await test.step('collapsePatches folds everything', async () => {
    await editor.run('Radicle: Collapse All Patches')
    await expect(view.getByRole('treeitem')).toHaveText([/Your Turn/, /Set Aside/])
  })
  // The view remembers what is folded, and the next test has the same editor.
  await editor.expand('Your Turn')
  await editor.expand('Not reviewed yet')
})
