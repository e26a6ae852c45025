import { twoPeers } from '../sandbox/network.ts'
import { expect, test } from './fixtures.ts'

test('a word of a comment leads to it, and a filter is completed and then edited', async ({ sandbox, open }) => {
  const { maintainer, contributor } = twoPeers(sandbox, { 'a.txt': 'a\n' })
  const { id } = contributor.openPatch('Mend the wire', { 'src/wire.rs': 'frames\n' })
  contributor.openPatch('Stop the timer', { 'b.txt': 'b\n' })
  maintainer.comment(id, 'The $(check) timer races.')
  const editor = await open(maintainer)
  const field = editor.quickInput.locator('input[type=text]')
  await expect(editor.row('Mend the wire')).toBeVisible()

  await editor.run('Radicle: Go to Patch…')
  await editor.quickInput.getByPlaceholder('Type a title').fill('timer')
  await expect(editor.option('timer')).toHaveText([/Stop the timer/, /Mend the wire.*The \$.?\(check\) timer races/])
  await editor.answer('Type a title', 'races')
  await expect(editor.page.getByText('timer races')).toBeInViewport()

  await editor.run('Radicle: Filter Patches…')
  await editor.pick('path:')
  await expect(field).toHaveValue('path:')
  await editor.pick('path:src/wire.rs')
  await expect(editor.view('Patches')).toContainText('1 of 2 patches')
  await editor.run('Radicle: Filter Patches…')
  await expect(field).toHaveValue('path:src/wire.rs ')
  await field.pressSequentially('colour:red')
  await expect(editor.option('is an unknown term')).toBeVisible()
  await field.press('Enter')
  await expect(editor.view('Patches')).toContainText('Filter: path:src/wire.rs colour:red')
})
