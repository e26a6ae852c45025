import { twoNodes } from '../sandbox/network.ts'
import { expect, test } from './fixtures.ts'

test('an issue and a comment reach the inbox unasked, and the answer reaches the second node', async ({
  sandbox,
  start,
}) => {
  const { maintainer, contributor } = await twoNodes(sandbox, { 'a.js': '// TODO: count better\nlet n = 1\n' })
  const patch = maintainer.openPatch('Count', { one: '' })
  maintainer.announce()
  const editor = await start(maintainer)
  const { page } = editor
  await expect(editor.row('Count')).toBeVisible()
  expect(editor.log).not.toContain('xyz.radicle.issue')

  const issue = contributor.openIssue('It miscounts', 'By one.')
  contributor.comment(patch.id, `Does this fix ${issue}?`)
  contributor.announce()
  await expect(editor.window.locator('.activitybar').getByRole('tab', { name: /Radicle.*2 unread/ })).toBeVisible()
  await expect(editor.row('Count')).toHaveAccessibleName(/unread/)
  await editor.showView('Inbox')
  await editor.row('Count, open patch, unread', 'Inbox').click()
  await page.getByTitle('Open issue: It miscounts').click()
  await expect(page.getByRole('group', { name: 'Patches that mention it' })).toContainText('Count (open)')
  await expect(editor.row('It miscounts', 'Inbox')).toHaveAccessibleName(/, read/)
  expect(maintainer.rad('inbox')).not.toContain('●')

  await editor.button('Comment').click()
  await editor.keyboard.type('Fixed by #Cou')
  await expect(page.getByRole('option', { name: /^patch/ })).toBeVisible()
  await page.getByRole('option', { name: /^patch/ }).click()
  await editor.button('Add Comment').click()
  await editor.button('Open').click()
  await editor.button('Close as Solved').click()
  await expect.poll(() => contributor.show(issue, 'issue').state).toEqual({ status: 'closed', reason: 'solved' })
  expect(JSON.stringify(contributor.show(issue, 'issue'))).toContain(`Fixed by ${patch.id}`)

  await editor.rowButton(editor.row('Count,', 'Inbox'), 'Clear Notification')
  await expect(editor.view('Inbox').getByRole('treeitem')).toHaveCount(1)
  await editor.run('Radicle: Clear Inbox')
  await editor.confirm('Clear')
  await expect(editor.row('Nothing needs your attention', 'Inbox')).toBeVisible()

  await editor.showView('Issues')
  await editor.expand('Closed', 'Issues')
  await editor.rowMenu(editor.row('It miscounts', 'Issues'), 'Reopen Issue')
  await expect(editor.row('It miscounts, open issue', 'Issues')).toBeVisible()
  await editor.openFile('a.js')
  await editor.run('Radicle: New Issue from Selection…')
  await expect(editor.field('Title')).toHaveValue('count better')
  await expect(editor.field('Description')).toHaveValue(new RegExp(`a.js:1.* at ${patch.head}.*let n = 1`, 's'))
  await editor.button('Open Issue').click()
  await expect(editor.row('count better', 'Issues')).toBeVisible()
})
