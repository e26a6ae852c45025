import { twoPeers } from '../sandbox/network.ts'
import { numbered } from '../sandbox/sample-text.ts'
import { expect, test } from './fixtures.ts'
import {
  chord,
  commentOn,
  expectFocusInCode,
  goToFile,
  goToMessage,
  openPatchByKeys,
  prefix,
  submitReview,
  suggestOn,
} from './reviewing-by-keys.ts'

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

/** "Change" has two commits. The first adds a.txt, and the second changes b.txt and deletes gone.txt. */
function toReview(sandbox) {
  const { maintainer, contributor } = twoPeers(sandbox, { 'b.txt': numbered(5, 'b'), 'gone.txt': numbered(3, 'gone') })
  contributor.openPatch('Other', { 'other.txt': 'other\n' })
  contributor.git('switch', '--create', 'change', 'main')
  const first = contributor.commit('Add a', { 'a.txt': numbered(6, 'a') })
  contributor.commit('Tidy up', { 'b.txt': numbered(5, 'b').replace('b 2', 'two'), 'gone.txt': null })
  return { maintainer, first, id: contributor.pushPatch('patch.message=Change') }
}

test('a review of ten comments needs no mouse, and never loses the focus', async ({ sandbox, open }) => {
  const { maintainer, first, id } = toReview(sandbox)
  const editor = await open(maintainer)
  await openPatchByKeys(editor, 'Change')
  await goToMessage(editor, 'Add a')
  await commentOn(editor, { line: 3 }, 'Say why')
  for (const [key, tab] of [
    ['j', 'Tidy up'],
    ['k', 'Add a'],
    ['t', 'Other'],
    ['t', 'Change'],
  ]) {
    await chord(editor, key)
    await expect(editor.activeTab).toContainText(tab)
  }

  await goToFile(editor, 'b.txt')
  await goToFile(editor, 'a.txt', 'p')
  await commentOn(editor, { line: 2 }, 'By key')
  await commentOn(editor, { line: 2 }, 'On the same line')
  await commentOn(editor, { line: 3, lines: 2 }, 'Two lines')
  await suggestOn(editor, { line: 5, lines: 1 }, 'five')
  await commentOn(editor, { line: 7 }, 'Past the end')
  await goToFile(editor, 'b.txt', 'v')
  await commentOn(editor, { line: 2 }, 'A word?')
  await chord(editor, 'o')
  await expect(editor.activeTab).toContainText('original')
  await expectFocusInCode(editor)
  await commentOn(editor, { line: 2 }, 'This was fine')
  await goToFile(editor, 'gone.txt', 'v')
  await commentOn(editor, {}, 'Why delete it?')
  await chord(editor, 'o')
  await expect(editor.activeTab).toContainText('original')
  await expectFocusInCode(editor)
  await commentOn(editor, { line: 3 }, 'Still needed')
  await chord(editor, 'v')
  await expect(editor.row('Change')).toHaveAccessibleName(/3 of 3 viewed/)

  await submitReview(editor, 'Reject', 'Not yet.\n\nSee the comments.')
  const review = maintainer.show(id).revisions[id].reviews[maintainer.peer.nid]
  const place = ({ path, old, new: added }) =>
    [path, old && 'old', (old ?? added)?.range.start, (old ?? added)?.range.end - 1].filter(Boolean).join(' ')
  const comments = Object.values(review.comments.comments)
  expect(review.verdict).toBe('reject')
  expect(review.summary.at(-1).body).toBe('Not yet.\n\nSee the comments.')
  expect(Object.fromEntries(comments.map(({ body, location }) => [body, place(location)]))).toEqual({
    'Say why': '/COMMIT_MSG 3 3',
    'By key': 'a.txt 2 2',
    'On the same line': 'a.txt 2 2',
    'Two lines': 'a.txt 3 4',
    '```suggestion\nfive\n```': 'a.txt 5 5',
    'Past the end': 'a.txt 6 6',
    'A word?': 'b.txt 2 2',
    'This was fine': 'b.txt old 2 2',
    'Why delete it?': 'gone.txt',
    'Still needed': 'gone.txt old 3 3',
  })
  expect(comments.find(({ body }) => body === 'Say why').location.commit).toBe(first)

  await expect(editor.view('Patches').getByRole('treeitem', { name: 'Your Turn, 1' })).toBeVisible()
  await chord(editor, 'u')
  await expect(editor.thread('Say why')).toContainText('Line 3')
  await expectFocusInCode(editor)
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
  await expect(sources.filter({ hasText: 'Radicle' })).toHaveCount(13)
  await expect(sources).toHaveCount(13)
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
