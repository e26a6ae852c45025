import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { twoPeers } from '../sandbox/network.ts'
import { numbered } from '../sandbox/sample-text.ts'
import { expect, test } from './fixtures.ts'
import { commentOn, expectFocusInCode } from './reviewing-by-keys.ts'

const stored = (checkout, id) => Object.values(checkout.show(id).revisions[id].discussion.comments).filter(Boolean)

/** A patch "Shrink" that replaces lines 5 to 14, and the place of three of those. */
function shrunk(sandbox) {
  const { maintainer, contributor } = twoPeers(sandbox, { 'a.txt': numbered(20) })
  const { id, head } = contributor.openPatch('Shrink', {
    'a.txt': `${numbered(4)}one\n${numbered(20).slice(numbered(14).length)}`,
  })
  const location = { commit: head, path: 'a.txt', old: { type: 'lines', range: { start: 10, end: 13 } } }
  return { maintainer, id, location }
}

test('a thread is on the side and the lines that were selected, also after a reload', async ({ sandbox, open }) => {
  const { maintainer, id, location } = shrunk(sandbox)
  const editor = await open(maintainer)
  await editor.openDiff('Shrink', 'a.txt')
  await editor.line('line 10', 'original').click()
  for (const key of ['Home', 'Shift+ArrowDown', 'Shift+ArrowDown', 'Shift+ArrowDown']) await editor.keyboard.press(key)
  await editor.startThread('Needed', 'original')
  await editor.threadButton('Needed', 'Add Comment')
  await expectFocusInCode(editor)
  await expect.poll(() => stored(maintainer, id)[0]?.location).toMatchObject(location)
  await expect.poll(() => editor.draftTexts).toEqual([])
  await editor.reload()
  await expect(editor.thread('Needed', 'original')).toContainText('Lines 10 to 12')
})

test('a reply in a thread is edited, reacted to and deleted', async ({ sandbox, open }) => {
  const { maintainer, id, location } = shrunk(sandbox)
  maintainer.comment(id, 'Needed', { location })
  const editor = await open(maintainer)
  await editor.openDiff('Shrink', 'a.txt')
  await editor.threadButton('Needed', 'Reply...')
  await editor.typeInBox('Second')
  await editor.threadButton('Needed', 'Reply')
  await expect.poll(() => maintainer.comments(id)).toEqual(['Needed', 'Second'])
  const second = editor.thread('Needed').locator('.review-comment').nth(1)
  await expect.poll(() => editor.draftTexts).toEqual([])
  await expect(second).not.toContainText('Sending')

  await editor.rowButton(second, 'Edit')
  await expect(second.locator('.monaco-editor.focused')).toBeVisible()
  await editor.keyboard.insertText('!')
  await expect.poll(() => editor.draftTexts).toEqual(['Second!'])
  await editor.threadButton('Needed', 'Save')
  await expect(second).toContainText('edited')

  await editor.rowButton(second, 'Toggle Reaction')
  await editor.chooseInMenu('🚀')
  const reactions = () => stored(maintainer, id).flatMap((comment) => comment.reactions)
  await expect.poll(reactions).toEqual([[maintainer.peer.nid, '🚀']])

  await editor.rowButton(second, 'Delete')
  await editor.confirm('Delete')
  await expect(editor.thread('Needed')).not.toContainText('Second')
  expect(maintainer.comments(id)).toEqual(['Needed'])
})

/** The working file of a checked-out patch, with two lines of the maintainer's own on top. */
async function inWorkingFile(sandbox, open) {
  const { maintainer } = twoPeers(sandbox, { 'a.txt': numbered(11) })
  const { id } = maintainer.openPatch('Change', { 'a.txt': numbered(12) })
  maintainer.write({ 'a.txt': `local 1\nlocal 2\n${numbered(12)}` })
  const editor = await open(maintainer)
  await expect(editor.row('Change')).toHaveAccessibleName(/checked out/)
  await editor.openFile('a.txt')
  return { maintainer, id, editor }
}

test('a suggestion in a working file lands on the patch’s line, and applies in one undoable step', async ({
  sandbox,
  open,
}) => {
  const { maintainer, id, editor } = await inWorkingFile(sandbox, open)
  await editor.line('line 10').click()
  await editor.run('Radicle: Suggest a Change')
  await editor.thread('suggestion').locator('.view-line').nth(1).click()
  await editor.keyboard.press('End')
  await editor.keyboard.insertText('!')
  await editor.threadButton('suggestion', 'Add Comment')
  await expect
    .poll(() => stored(maintainer, id))
    .toMatchObject([{ body: '```suggestion\nline 10!\n```', location: { new: { range: { start: 10, end: 11 } } } }])
  const comment = editor.thread('Suggested change').locator('.review-comment')
  await expect(comment).toContainText(/-line.10\s*\+line.10!/)

  await editor.rowButton(comment, 'Apply Suggestion')
  await expect(editor.line('line 10!')).toBeVisible()
  await expect(comment).toContainText('Suggested change (applied)')
  await expect(comment.getByRole('button', { name: 'Apply Suggestion', includeHidden: true })).toHaveCount(0)
  await editor.line('line 1').click()
  await editor.keyboard.press('ControlOrMeta+Z')
  await expect(editor.line('line 10')).toBeVisible()
  expect(readFileSync(join(maintainer.path, 'a.txt'), 'utf8')).toContain('line 10\n')

  await commentOn(editor, { line: 12 }, 'Beside the thread')
  await expect(editor.thread('Suggested change'), 'the thread on that line stays open').toBeVisible()
  await expect(editor.line('line 10')).toBeVisible()
})

test('in a narrow window every thread can be reached, and one is answered with Done', async ({ sandbox, open }) => {
  const { maintainer, contributor } = twoPeers(sandbox, { 'a.txt': numbered(9) })
  const text = numbered(9).replace('line 7\n', '').replace('line 2', 'two')
  const { id, head } = contributor.openPatch('Digits', { 'a.txt': text, 'b.txt': 'b\n' })
  const review = maintainer.act(id, { type: 'review', revision: id, verdict: 'reject' })
  for (const [body, path, side, start] of [
    ['Use a digit', 'a.txt', 'new', 2],
    ['Still needed', 'a.txt', 'old', 7],
    ['In another file', 'b.txt', 'new', 1],
  ]) {
    const location = { commit: head, path, [side]: { type: 'lines', range: { start, end: start + 1 } } }
    maintainer.act(id, { type: 'review.comment', review, body, location })
  }
  contributor.commit('Use a digit', { 'a.txt': text.replace('two', 'number 2') })
  contributor.revise(id)
  const editor = await open(maintainer)
  await editor.window.setViewportSize({ width: 1200, height: 900 })
  await editor.openDiff('Digits', /^a.txt/)
  await expect(editor.thread('Use a digit')).toContainText(/Outdated.*Then.*two.*Now.*number.2/s)
  await editor.run('Comments: Focus on Comments View')
  const listed = editor.window.locator('.comments-panel .comment-thread-container')
  await expect(listed).toHaveCount(3)
  await expect(listed.filter({ hasText: 'In another file' })).toBeVisible()

  await editor.threadButton('Use a digit', 'Done')
  const comments = () => Object.values(maintainer.show(id).revisions[id].reviews[maintainer.peer.nid].comments.comments)
  await expect.poll(() => comments().filter(({ resolved }) => resolved)).toMatchObject([{ body: 'Use a digit' }])
  expect(comments().map(({ body }) => body)).toContain('Done')
  await expect(editor.thread('Use a digit')).toBeHidden()

  const pointer = editor.code('modified').getByText(/Thread.on.removed.line.7/)
  await pointer.click({ modifiers: ['ControlOrMeta'], force: true })
  await expect(editor.code().locator('.review-widget')).toContainText(/Line 7.*Still needed/)
})
