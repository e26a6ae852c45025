import { twoPeers } from '../sandbox/network.ts'
import { expect, test } from './fixtures.ts'

const files = { 'a.js': '// TODO: count better\nlet n = 1\n' }

test('a notification shows on the activity bar, and its row opens the page', async ({ network, open }) => {
  const { maintainer, contributor } = await network(files)
  // The badge counts every repository, and other tests share this node.
  maintainer.rad('inbox', 'clear', '--all')
  const editor = await open(maintainer)
  contributor.openIssue('It miscounts', 'By one.')
  contributor.announce()
  await expect(editor.window.locator('.activitybar').getByRole('tab', { name: /Radicle.*1 unread/ })).toBeVisible()
  await editor.showView('Inbox')
  await editor.row('It miscounts, open issue, unread', 'Inbox').click()
  await expect(editor.row('It miscounts', 'Inbox')).toHaveAccessibleName(/, read/)
})

test('a TODO becomes an issue that quotes its code', async ({ sandbox, open }) => {
  const { maintainer } = twoPeers(sandbox, files)
  const head = maintainer.git('rev-parse', 'HEAD')
  const editor = await open(maintainer)
  await editor.showView('Issues')
  await editor.openFile('a.js')
  await editor.run('Radicle: New Issue from Selection…')
  await expect(editor.field('Title')).toHaveValue('count better')
  await expect(editor.field('Description')).toHaveValue(new RegExp(`a.js:1.* at ${head}.*let n = 1`, 's'))
  await editor.button('Open Issue').click()
  await expect(editor.row('count better', 'Issues')).toBeVisible()
  await expect(editor.activeTab, 'the issue’s page takes the form’s place').toHaveText('count better')
})
