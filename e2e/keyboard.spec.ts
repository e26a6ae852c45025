import { twoPeers } from '../sandbox/network.ts'
import { numbered } from '../sandbox/sample-text.ts'
import { expect, test } from './fixtures.ts'

const prefix = process.platform === 'darwin' ? 'Control+Alt+Q' : 'Alt+Q'

async function chord(editor, key) {
  await editor.keyboard.press(prefix)
  await expect(editor.window.locator('.statusbar')).toContainText('Waiting for second key')
  await editor.keyboard.press(key)
}

/** Two patches wait for the maintainer. "Change" has two commits, with a file each. */
function queue(sandbox) {
  const { maintainer, contributor } = twoPeers(sandbox, { 'base.txt': 'base\n' })
  contributor.openPatch('Other', { 'other.txt': 'other\n' })
  contributor.git('switch', '--create', 'change', 'main')
  for (const name of ['a', 'b']) contributor.commit(`Add ${name}`, { [`${name}.txt`]: numbered(5, name) })
  return { maintainer, contributor, id: contributor.pushPatch('patch.message=Change') }
}

const heading = (editor) => editor.page.getByRole('heading', { level: 1 }).first()

test('a row previews its page in place of the last, and only the twistie expands it', async ({ sandbox, open }) => {
  const editor = await open(queue(sandbox).maintainer)
  const tabs = editor.window.locator('.tabs-container .tab')
  const click = (title) => editor.row(title).click({ position: { x: 90, y: 8 } })
  await click('Change')
  await expect(heading(editor)).toContainText('Change')
  await expect(editor.row('Change')).toHaveAttribute('aria-expanded', 'false')
  await click('Other')
  await expect(tabs).toHaveText(['Other'])
  await editor.rowButton(editor.row('Other'), 'Open Patch Details')
  await click('Change')
  await expect(tabs).toHaveText(['Other', 'Change'])
})

test('a whole review needs no mouse', async ({ sandbox, open }) => {
  const { maintainer, id } = queue(sandbox)
  const editor = await open(maintainer)
  await expect(editor.row('Change')).toBeVisible()
  await editor.view('Patches').getByRole('tree').focus()
  await editor.keyboard.press('Home')
  const focused = editor.view('Patches').locator('.monaco-list-row.focused')
  while (!(await focused.getAttribute('aria-label')).startsWith('Change')) await editor.keyboard.press('ArrowDown')
  await editor.keyboard.press('Enter')
  await expect(heading(editor)).toContainText('Change')

  for (const [key, tab] of [
    ['j', 'Add a'],
    ['j', 'Add b'],
    ['k', 'Add a'],
    ['t', /Change|Other/],
  ]) {
    await chord(editor, key)
    await expect(editor.activeTab).toContainText(tab)
  }
  await expect(heading(editor)).toContainText('Other')
  await chord(editor, 't')
  await expect(heading(editor)).toContainText('Change')

  for (const [key, line] of [
    ['n', 'a 1'],
    ['n', 'b 1'],
    ['p', 'a 1'],
  ]) {
    await chord(editor, key)
    await expect(editor.line(line, 'modified')).toBeVisible()
  }
  await editor.keyboard.press('ArrowDown')
  await chord(editor, 'c')
  await editor.typeInBox('By key')
  await expect(editor.thread('By key').getByRole('button', { name: 'Add to Review' })).toBeEnabled()
  await editor.keyboard.press('ControlOrMeta+Enter')
  await expect(editor.thread('By key')).toContainText('Pending')

  await chord(editor, 'v')
  await expect(editor.activeTab).toContainText('b.txt')
  await chord(editor, 'v')
  await expect(editor.row('Change')).toHaveAccessibleName(/2 of 2 viewed/)
  await chord(editor, 's')
  await editor.answer('Your verdict', 'Reject')
  await editor.answer('A summary', 'Not yet')
  const comments = () =>
    Object.values(maintainer.show(id).revisions[id].reviews[maintainer.peer.nid]?.comments.comments ?? {})
  await expect
    .poll(comments)
    .toMatchObject([{ body: 'By key', location: { path: 'a.txt', new: { range: { start: 2 } } } }])

  await expect(editor.view('Patches').getByRole('treeitem', { name: 'Your Turn, 1' })).toBeVisible()
  await chord(editor, 'u')
  await expect(editor.thread('By key')).toContainText('Line 2')
})

test('no key of the editor’s own begins as ours do, and ours do nothing elsewhere', async ({ sandbox, open }) => {
  const editor = await open(queue(sandbox).maintainer)
  await editor.openFile('base.txt')
  await editor.line('base').click()
  await editor.keyboard.press('Home')
  await editor.keyboard.press(prefix)
  await editor.keyboard.press('n')
  await expect(editor.line('nbase')).toBeVisible()

  await editor.run('Preferences: Open Keyboard Shortcuts')
  await editor.window.getByPlaceholder('Type to search in keybindings').fill(`"${prefix.replace('Control', 'Ctrl')}"`)
  const sources = editor.window.locator('.keybindings-table-container .monaco-list-row .source')
  await expect(sources.filter({ hasText: 'Radicle' })).toHaveCount(12)
  await expect(sources).toHaveCount(12)
})

async function paste(editor, link) {
  await editor.closeEditors()
  await editor.run('Radicle: Go to Patch…')
  await editor.quickInput.locator('input[type=text]').fill(link)
  await editor.keyboard.press('Enter')
}

async function copied(editor) {
  await expect(editor.window.locator('.statusbar')).toContainText('Copied the link')
  return editor.window.evaluate(() => navigator.clipboard.readText())
}

test('a permalink to lines opens them again', async ({ sandbox, open }) => {
  const editor = await open(queue(sandbox).maintainer)
  await editor.openDiff('Change', /^b.txt/)
  await editor.line('b 3', 'modified').click()
  await editor.keyboard.press('Shift+ArrowDown')
  await chord(editor, 'l')
  const link = await copied(editor)
  await paste(editor, link)
  await expect(editor.activeTab).toContainText(/b.txt.*revision 1/)
  await expect(editor.status(/^Ln 4, Col 4 \(7 selected\)/)).toBeVisible()
})

test('a link to a comment opens the page at it, however far down and folded it is', async ({ sandbox, open }) => {
  const { maintainer, id } = queue(sandbox)
  const review = maintainer.act(id, { type: 'review', revision: id, verdict: 'reject' })
  const comment = maintainer.act(id, { type: 'review.comment', review, body: 'First words\n\nThe point' })
  const editor = await open(maintainer)
  await editor.openPatch('Change')
  await editor.button('Copy Link to Comment').click()
  const link = await copied(editor)
  maintainer.act(id, { type: 'review.comment.resolve', review, comment })
  maintainer.comment(id, numbered(80).replaceAll('\n', '\n\n'))
  await paste(editor, link)
  await expect(editor.page.getByText('The point', { exact: true })).toBeInViewport()
})
