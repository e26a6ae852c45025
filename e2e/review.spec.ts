import { twoPeers } from '../sandbox/network.ts'
import { numbered } from '../sandbox/sample-text.ts'
import { expect, test } from './fixtures.ts'

test('a review is ticked, commented on, submitted and resolved with the mouse', async ({ sandbox, open }) => {
  const { maintainer, contributor } = twoPeers(sandbox, { 'base.txt': 'base\n' })
  const { id } = contributor.openPatch('Change', { 'a.txt': numbered(5), 'b.txt': numbered(5) })
  const editor = await open(maintainer)
  await editor.expand('Change')
  await editor
    .row(/^b.txt/)
    .getByRole('checkbox')
    .click()
  await expect(editor.row('Change')).toHaveAccessibleName(/1 of 2 viewed/)

  await editor.openDiff('Change', /^a.txt/)
  await editor.line('line 3', 'modified').click()
  await editor.startThread('Why?', 'modified')
  await editor.threadButton('Why?', 'Add to Review')
  await expect(editor.thread('Why?')).toContainText('Pending')
  await editor.window.locator('.editor-actions').getByRole('button', { name: 'Submit Review…' }).click()
  await editor.pick('Reject')
  await editor.field('Review summary').fill('Not yet')
  await editor.button('Submit Review').click()
  await expect(editor.field('Review summary')).toBeHidden()

  await editor.openDiff('Change', /^a.txt/)
  await editor.threadButton('Why?', 'Resolve Thread')
  const comments = () => Object.values(maintainer.show(id).revisions[id].reviews[maintainer.peer.nid].comments.comments)
  await expect.poll(comments).toMatchObject([{ body: 'Why?', resolved: true }])
})
