import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { twoPeers } from '../sandbox/network.ts'
import { numbered } from '../sandbox/sample-text.ts'
import { expect, test } from './fixtures.ts'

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
  await editor.line('line 12', 'original').click({ modifiers: ['Shift'] })
  await editor.startThread('Needed', 'original')
  await editor.threadButton('Needed', 'Add Comment')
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
})
