import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { twoPeers } from '../sandbox/network.ts'
import { numbered } from '../sandbox/sample-text.ts'
import { expect, test } from './fixtures.ts'

/** The maintainer has checked out "Change", which has a thread of theirs on the fifth line of a.txt. */
async function checkedOut(sandbox, open) {
  const { maintainer, contributor } = twoPeers(sandbox, { 'a.txt': numbered(9), 'other.txt': 'other\n' })
  const text = numbered(9).replace('line 5', 'five')
  const { id, head } = contributor.openPatch('Change', { 'a.txt': text })
  maintainer.comment(id, 'On five', {
    location: { commit: head, path: 'a.txt', new: { type: 'lines', range: { start: 5, end: 6 } } },
  })
  maintainer.rad('patch', 'checkout', id)
  const editor = await open(maintainer)
  await expect(editor.row('Change')).toHaveAccessibleName(/checked out/)
  return { maintainer, editor, text }
}

async function openWorkingDiff(editor) {
  await editor.openDiff('Change', /^a.txt/)
  await expect(editor.activeTab).toContainText('working file')
}

test('with the patch checked out its diff edits the real file, threads stay, and the edits become suggestions', async ({
  sandbox,
  open,
}) => {
  const { maintainer, editor, text } = await checkedOut(sandbox, open)
  await openWorkingDiff(editor)
  await editor.line('five', 'modified').click()
  await editor.keyboard.press('End')
  await editor.keyboard.insertText('!')
  await editor.line('line 1', 'modified').click()
  await editor.keyboard.press('End')
  await editor.keyboard.insertText('\nadded')
  await editor.keyboard.press('ControlOrMeta+S')
  await expect
    .poll(() => readFileSync(join(maintainer.path, 'a.txt'), 'utf8'))
    .toBe(text.replace('five', 'five!').replace('line 1', 'line 1\nadded'))
  await expect(editor.thread('On five')).toContainText('Line 6')
  const offers = editor.code('modified').locator('.comment-range-glyph.comment-diff-added')
  await expect(offers, 'a comment is offered on the eight lines that the patch has as they are').toHaveCount(8)

  await editor.window.locator('.editor-actions').getByRole('button', { name: 'Suggest My Edits' }).click()
  await expect(editor.thread('+added')).toContainText('Pending')
  await expect
    .poll(() => editor.draftTexts.sort())
    .toEqual(['```suggestion\nfive!\n```', '```suggestion\nline 1\nadded\n```'])
})

test('a diff of the working file goes back to the patch’s version when another branch is checked out', async ({
  sandbox,
  open,
}) => {
  const { maintainer, editor } = await checkedOut(sandbox, open)
  await openWorkingDiff(editor)
  maintainer.git('switch', 'main')
  await expect(editor.activeTab).toContainText(/a.txt \(\w+ revision 1\)/)
  await expect(editor.line('five', 'modified')).toBeVisible()
})

test('of a diff of several files, only its own unsaved ones move', async ({ sandbox, open }) => {
  const { maintainer, editor } = await checkedOut(sandbox, open)
  const tabs = editor.window.locator('.tabs-container .tab')
  await editor.rowMenu(editor.row('Change'), 'Open All Changes')
  await expect(editor.activeTab).toContainText(/Change.*working files.*1 file/)
  await editor.window.locator('.multiDiffEntry .modified .view-line', { hasText: 'five' }).click()
  await editor.keyboard.press('End')
  await editor.keyboard.insertText('!')
  await expect(editor.activeTab).toHaveClass(/dirty/)
  await editor.openFile('other.txt')
  await editor.keyboard.insertText('?')
  await expect(tabs.last()).toHaveClass(/dirty/)
  await editor.run('View: Move Editor into Next Group')
  await expect(editor.activeTab).toHaveCount(2)
  maintainer.git('switch', 'main')
  await expect(tabs).toHaveText(['a.txt', 'other.txt'])
  await expect(editor.line('five!')).toBeVisible()
})
