import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { twoNodes, twoPeers } from '../sandbox/network.ts'
import { numbered } from '../sandbox/sample-text.ts'
import { expect, test } from './fixtures.ts'

const names = ['moved', 'rewritten', 'renamed', 'deleted']

test('one peer reviews, the other revises and rebases, and the first sees only the real change', async ({
  sandbox,
  start,
}) => {
  const { maintainer, contributor } = await twoNodes(sandbox, { 'base.txt': 'base\n' })
  const files = Object.fromEntries([...names, 'same'].map((name) => [`${name}.txt`, numbered(5, name)]))
  const { id } = contributor.openPatch('Change', files)
  contributor.announce()
  const editor = await start(maintainer)

  for (const name of names) {
    await editor.openDiff('Change', new RegExp(`^${name}.txt`))
    await editor.line(`${name} 3`, 'modified').click()
    await editor.startThread(`On-${name}`, 'modified')
    await editor.threadButton(`On-${name}`, 'Add to Review')
    await expect(editor.thread(`On-${name}`)).toContainText('Pending')
  }
  for (const [index, name] of [/^same/, /^moved/].entries()) {
    await editor.row(name).getByRole('checkbox').click()
    await expect(editor.row('Change')).toHaveAccessibleName(new RegExp(`${index + 1} of 5 viewed`))
  }
  expect(maintainer.show(id).revisions[id].reviews).toEqual({})
  await editor.window.locator('.editor-actions').getByRole('button', { name: 'Submit Review…' }).click()
  await editor.pick('Reject')
  await editor.answer('A summary', 'Not yet')
  const review = () => contributor.show(id).revisions[id].reviews[maintainer.peer.nid]
  await expect.poll(() => Object.keys(review()?.comments.comments ?? {}).length).toBe(4)
  expect(review().verdict).toBe('reject')

  maintainer.commit('Meanwhile', { 'base.txt': 'gained\n' })
  maintainer.pushMain()
  maintainer.announce()
  await expect.poll(() => contributor.storageGit('show', 'main:base.txt')).toBe('gained')
  contributor.git('pull', '--rebase', 'rad', 'main')
  contributor.commit('Revise', {
    'moved.txt': `new\nnew\n${files['moved.txt']}`,
    'rewritten.txt': files['rewritten.txt'].replace('3', 'three'),
    ...{ 'renamed.txt': null, 'other.txt': files['renamed.txt'], 'deleted.txt': null },
  })
  contributor.revise(id)
  contributor.announce()

  await expect(editor.row('Change')).toHaveAccessibleName(/1 of 4 viewed/)
  await editor.rowButton(editor.row('Change'), 'Changes Since My Last Review')
  await expect(editor.activeTab).toContainText(/revision 1 to 2.*4 files/)
  await expect(editor.window.locator('.multiDiffEntry').first()).toContainText('deleted.txt')

  await editor.row(/^moved.txt/).click()
  await expect(editor.thread('On-moved')).toContainText('From revision 1 · Line 5')
  await editor.row(/^other.txt/).click()
  await expect(editor.thread('On-renamed')).toContainText('Line 3')
  await editor.threadButton('On-renamed', 'Resolve Thread')
  await editor.openPatch('Change')
  await expect(editor.page.getByText('Resolved', { exact: true })).toHaveCount(1)
  await expect(editor.page.getByText('Outdated')).toHaveCount(2)
  await editor.button('rewritten.txt:3').click()
  await expect(editor.activeTab).toContainText('revision 1')
  await expect(editor.thread('On-rewritten')).toContainText('Outdated')
  await editor.run('Radicle: Go to Next Unresolved Thread')
  await expect(editor.thread('On-deleted')).toContainText('Outdated')

  await editor.run('Radicle: Open File at Revision…')
  await editor.pick('Change')
  await editor.pick('Revision 2')
  await editor.pick('base.txt')
  await expect(editor.line('gained')).toBeVisible()
  await editor.run('Radicle: Show File History at Revision…')
  await editor.pick('Meanwhile')
  await expect(editor.line('base', 'original')).toBeVisible()
})

test('a thread stays on its side, its lines and its patch', async ({ sandbox, start }) => {
  const { maintainer, contributor } = twoPeers(sandbox, { 'a.txt': numbered(20) })
  const { id, head } = contributor.openPatch('Shrink', {
    'a.txt': `${numbered(4)}one\n${numbered(20).slice(numbered(14).length)}`,
  })
  contributor.openPatch('Grow', { 'a.txt': numbered(21) })
  const editor = await start(maintainer)
  await editor.openDiff('Shrink', 'a.txt')
  await editor.line('line 10', 'original').click()
  await editor.line('line 12', 'original').click({ modifiers: ['Shift'] })
  await editor.startThread('Needed', 'original')
  await editor.threadButton('Needed', 'Add Comment')
  const stored = () => Object.values(maintainer.show(id).revisions[id].discussion.comments).filter(Boolean)
  await expect
    .poll(() => stored()[0]?.location)
    .toMatchObject({ commit: head, path: 'a.txt', old: { type: 'lines', range: { start: 10, end: 13 } } })
  await editor.reload()
  await expect(editor.thread('Needed', 'original')).toContainText('Lines 10 to 12')

  await test.step('reply, edit, react and delete', async () => {
    await editor.threadButton('Needed', 'Reply...')
    await editor.keyboard.insertText('Second')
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
    await editor.window.getByRole('menuitem', { name: '🚀' }).hover()
    await editor.keyboard.press('Enter')
    await expect.poll(() => stored().flatMap(({ reactions }) => reactions)).toEqual([[maintainer.peer.nid, '🚀']])
    await editor.rowButton(second, 'Delete')
    await editor.confirm('Delete')
    await expect(editor.thread('Needed')).not.toContainText('Second')
    expect(maintainer.comments(id)).toEqual(['Needed'])
  })

  await editor.openDiff('Grow', 'a.txt')
  await expect(editor.line('line 21', 'modified')).toBeVisible()
  await expect(editor.thread('Needed')).toBeHidden()
})

test('working files take comments on the patch’s lines, and suggestions apply in one undoable step', async ({
  sandbox,
  start,
}) => {
  const { maintainer } = twoPeers(sandbox, { 'a.txt': numbered(11) })
  const { id } = maintainer.openPatch('Change', { 'a.txt': numbered(12) })
  maintainer.write({ 'a.txt': `local 1\nlocal 2\n${numbered(12)}` })
  const editor = await start(maintainer)
  await expect(editor.row('Change')).toHaveAccessibleName(/checked out/)
  await editor.openFile('a.txt')
  await editor.line('line 10').click()
  await editor.run('Radicle: Suggest a Change')
  await editor.thread('suggestion').locator('.view-line').nth(1).click()
  await editor.keyboard.press('End')
  await editor.keyboard.insertText('!')
  await editor.threadButton('suggestion', 'Add Comment')
  await expect
    .poll(() => Object.values(maintainer.show(id).revisions[id].discussion.comments))
    .toMatchObject([{ body: '```suggestion\nline 10!\n```', location: { new: { range: { start: 10, end: 11 } } } }])
  const comment = editor.thread('Suggested change').locator('.review-comment')
  await expect(comment).toContainText(/-line.10\s*\+line.10!/)
  await editor.rowButton(comment, 'Apply Suggestion')
  await expect(editor.line('line 10!')).toBeVisible()
  await editor.rowButton(comment, 'Apply Suggestion')
  await expect(editor.notification('The lines have changed')).toBeVisible()
  await editor.line('line 1').click()
  await editor.keyboard.press('Control+Z')
  await expect(editor.line('line 10')).toBeVisible()

  await editor.line('local 2').click()
  await editor.startThread('Misplaced')
  await editor.threadButton('Misplaced', 'Add Comment')
  await expect(editor.notification('These lines are not in the patch')).toBeVisible()
  await expect(editor.thread('Misplaced')).toContainText('Unsent draft')
  expect(readFileSync(join(maintainer.path, 'a.txt'), 'utf8')).toContain('line 10\n')
})
