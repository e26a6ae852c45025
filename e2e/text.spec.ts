import { twoPeers } from '../sandbox/network.ts'
import { numbered } from '../sandbox/sample-text.ts'
import { expect, test } from './fixtures.ts'

const prose = 'Use Vec<String> in HEAD~3..HEAD~1\nDrop the <script> tag\nand call `vec![a](b)`'
const shown = prose.replaceAll('`', '')

function commentOnLine(peer, { id, head }, line, body) {
  const location = { commit: head, path: 'a.txt', new: { type: 'lines', range: { start: line, end: line + 1 } } }
  peer.act(id, { type: 'revision.comment', revision: id, body, location })
}

test('a row’s tooltip and the page keep every word, and the composer keeps the keyboard', async ({ sandbox, open }) => {
  const { maintainer, contributor } = twoPeers(sandbox, { 'a.txt': 'a\n' })
  const { id } = contributor.openPatch('Count to 1', { one: '' })
  contributor.act(id, { type: 'revision.edit', revision: id, description: prose })
  contributor.act(id, { type: 'revision.comment', revision: id, body: prose })
  const editor = await open(maintainer)
  const { page, keyboard } = editor
  const reply = editor.field('Reply')
  // A row that is redrawn forgets the pointer.
  await expect(async () => {
    await editor.window.locator('.statusbar').hover()
    await editor.row('Count to 1').hover()
    expect(await editor.window.locator('.monaco-hover').innerText({ timeout: 2000 })).toContain(prose)
  }).toPass({ timeout: 30_000 })
  await editor.openPatch('Count to 1')
  await expect.poll(() => page.getByRole('article').locator('.markdown').innerText()).toBe(shown)

  await test.step('copied code is exactly its text', async () => {
    const code = page.getByRole('article').locator('code')
    await code.click()
    await code.selectText()
    await keyboard.press('ControlOrMeta+C')
    await expect.poll(() => editor.window.evaluate(() => navigator.clipboard.readText())).toBe('vec![a](b)')
  })

  await test.step('typing after Reply goes into the box, where Enter is a new line', async () => {
    await editor.window.locator('.statusbar').focus()
    await editor.button('Reply').click()
    await keyboard.type('see #1\nor #Count')
    await expect(page.getByRole('option', { name: /^patch/ })).toBeVisible()
    await keyboard.type('\n!')
    await expect(reply).toHaveValue('see #1\nor #Count\n!')
  })

  await test.step('the second key of a chord is not typed', async () => {
    await keyboard.press('Alt+Q')
    await keyboard.type('z?')
    await expect(reply).toHaveValue(/!\?$/)
  })

  await test.step('undo outlives the preview', async () => {
    await keyboard.press('Alt+P')
    await expect(page.getByRole('group', { name: 'Preview' })).toBeVisible()
    await keyboard.press('Alt+P')
    await expect(reply).toBeFocused()
    await keyboard.press('ControlOrMeta+Z')
    await expect(reply).not.toHaveValue(/\?$/)
  })

  await test.step('the box has the keyboard again when the page comes back', async () => {
    await editor.openFile('a.txt')
    await editor.window.getByRole('tab', { name: 'Count to 1' }).click()
    await expect(reply).toBeFocused()
  })
})

test('an inline thread keeps every word, links ids, and its send key follows a pending review', async ({
  sandbox,
  open,
}) => {
  const { maintainer, contributor } = twoPeers(sandbox, { 'a.txt': 'a\n' })
  const other = contributor.openPatch('Other', { other: '' })
  const patch = contributor.openPatch('Change', { 'a.txt': numbered(6) })
  commentOnLine(
    contributor,
    patch,
    6,
    `${prose}\n\nAs in ${other.id.slice(0, 7)}, [not](command:radicle.viewIssue) H~2~O`,
  )
  const editor = await open(maintainer)
  await editor.openDiff('Change', 'a.txt')
  const thread = editor.thread('Use Vec')
  await expect.poll(() => thread.locator('.comment-body p').first().innerText()).toBe(shown)
  await expect(thread.locator('sub')).toHaveText('2')
  await expect(thread.locator('.comment-body a')).toHaveText([other.id.slice(0, 7)])

  await editor.threadButton('Use Vec', 'Reply...')
  await editor.keyboard.type('Typed key by key', { delay: 20 })
  await expect.poll(() => editor.draftTexts).toEqual(['Typed key by key'])
  await editor.keyboard.type(' @')
  await expect(editor.window.locator('.suggest-widget.visible .monaco-list-row.focused')).toContainText('contributor')
  await editor.keyboard.press('Tab')
  await expect.poll(() => editor.draftTexts).toEqual(['Typed key by key @contributor '])

  await editor.line('line 3', 'modified').click()
  await editor.startThread('First', 'modified')
  await editor.threadButton('First', 'Add to Review')
  await expect(editor.thread('First')).toContainText('Pending')
  await editor.line('line 1', 'modified').click()
  await editor.startThread('Second', 'modified')
  await expect(editor.thread('Second').getByRole('button', { name: 'Add to Review' })).toBeEnabled()
  await editor.keyboard.press('ControlOrMeta+Enter')
  await expect(editor.thread('Second')).toContainText('Pending')
  expect(maintainer.comments(patch.id)).toHaveLength(1)

  await thread.locator('.comment-body a').click()
  await expect(editor.page.getByRole('heading', { level: 1 })).toHaveText('Other')
})

test('each of two suggestions can be applied, and says how it stands', async ({ sandbox, open }) => {
  const { maintainer } = twoPeers(sandbox, { 'a.txt': numbered(2) })
  const patch = maintainer.openPatch('Change', { 'a.txt': numbered(4) })
  commentOnLine(maintainer, patch, 3, 'Either\n```suggestion\nthird\n```\nor\n```suggestion\ndrei\n```')
  const editor = await open(maintainer)
  await editor.openPatch('Change')
  await editor.button('Apply Suggestion 2').click()
  await expect(editor.line('drei')).toBeVisible()
  const comment = editor.thread('Either').locator('.review-comment')
  await expect(comment).toContainText('Suggested change 2 (applied)')

  await editor.rowButton(comment, 'Apply Suggestion')
  await editor.pick('Suggested change 1')
  await expect(comment).toContainText('Suggested change 1 (applied)')
  await editor.line('third').click()
  await editor.keyboard.type('!')
  await expect(comment).toContainText('Suggested change 1 (no longer fits)')
})
