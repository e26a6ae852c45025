import { twoPeers } from '../sandbox/network.ts'
import { expect, test } from './fixtures.ts'

const files = { 'a.js': '// TODO: count better\nlet n = 1\n' }

/** The maintainer has a patch "Count". `report` has the second node open an issue, and mention it on that patch. */
async function withPatch(network, open) {
  const { maintainer, contributor } = await network(files)
  const patch = maintainer.openPatch('Count', { one: '' })
  maintainer.announce()
  await expect.poll(() => contributor.storageGit('for-each-ref')).toContain(patch.id)
  const editor = await open(maintainer)
  const report = () => {
    const issue = contributor.openIssue('It miscounts', 'By one.')
    contributor.comment(patch.id, `Does this fix ${issue}?`)
    contributor.announce()
    return issue
  }
  return { maintainer, contributor, patch, editor, report }
}

test('an issue and a comment reach the inbox unasked, and opening them marks them read', async ({ network, open }) => {
  const { maintainer, editor, report } = await withPatch(network, open)
  await expect(editor.row('Count')).toBeVisible()
  expect(editor.log, 'issues are not read before they are needed').not.toContain('xyz.radicle.issue')

  report()
  await expect(editor.window.locator('.activitybar').getByRole('tab', { name: /Radicle.*2 unread/ })).toBeVisible()
  await expect(editor.row('Count')).toHaveAccessibleName(/unread/)
  await editor.showView('Inbox')
  await editor.row('Count, open patch, unread', 'Inbox').click()
  await editor.page.getByTitle('Open issue: It miscounts').click()
  await expect(editor.page.getByRole('group', { name: 'Patches that mention it' })).toContainText('Count (open)')
  await expect(editor.row('It miscounts', 'Inbox')).toHaveAccessibleName(/, read/)
  await expect.poll(() => maintainer.rad('inbox')).not.toContain('●')
})

test('the inbox is cleared by the row, or all at once', async ({ network, open }) => {
  const { editor, report } = await withPatch(network, open)
  report()
  await editor.showView('Inbox')
  await expect(editor.view('Inbox').getByRole('treeitem')).toHaveCount(2)
  await editor.rowButton(editor.row('Count,', 'Inbox'), 'Clear Notification')
  await expect(editor.view('Inbox').getByRole('treeitem')).toHaveText([/It miscounts/])
  await editor.run('Radicle: Clear Inbox')
  await editor.confirm('Clear')
  await expect(editor.row('Nothing needs your attention', 'Inbox')).toBeVisible()
})

test('an answer that names a patch, and the closing, reach the second node', async ({ network, open }) => {
  const { contributor, patch, editor, report } = await withPatch(network, open)
  const issue = report()
  await editor.showView('Inbox')
  await editor.row('It miscounts', 'Inbox').click()
  await editor.button('Comment').click()
  await editor.field('Comment').pressSequentially('Fixed by #Cou')
  await editor.page.getByRole('option', { name: /^patch/ }).click()
  await editor.button('Add Comment').click()
  await editor.button('Open').click()
  await editor.button('Close as Solved').click()
  await expect.poll(() => contributor.show(issue, 'issue').state).toEqual({ status: 'closed', reason: 'solved' })
  expect(JSON.stringify(contributor.show(issue, 'issue'))).toContain(`Fixed by ${patch.id}`)
})

test('a closed issue is reopened from its row', async ({ sandbox, open }) => {
  const { maintainer, contributor } = twoPeers(sandbox, files)
  const issue = contributor.openIssue('It miscounts', 'By one.')
  contributor.act(issue, { type: 'lifecycle', state: { status: 'closed', reason: 'solved' } }, 'issue')
  const editor = await open(maintainer)
  await editor.showView('Issues')
  await editor.expand('Closed', 'Issues')
  await editor.rowMenu(editor.row('It miscounts', 'Issues'), 'Reopen Issue')
  await expect(editor.row('It miscounts, open issue', 'Issues')).toBeVisible()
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
})
