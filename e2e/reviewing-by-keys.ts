import { expect } from './fixtures.ts'

// What a reviewer does with the keyboard alone. Each step ends by checking that the keyboard is where the next needs it.

export const prefix = process.platform === 'darwin' ? 'Control+Alt+Q' : 'Alt+Q'
const toTop = process.platform === 'darwin' ? 'Meta+ArrowUp' : 'Control+Home'

export async function chord(editor, key) {
  await editor.keyboard.press(prefix)
  await expect(editor.window.locator('.statusbar')).toContainText('Waiting for second key')
  await editor.keyboard.press(key)
}

/** The keyboard is in a file's text, and not in a comment's box inside it. */
export function expectFocusInCode(editor) {
  const isInCode = () => {
    const focused = document.activeElement
    return !!focused.closest('.editor-instance .monaco-editor') && !focused.closest('.review-widget')
  }
  return expect.poll(() => editor.window.evaluate(isInCode), { message: 'the keyboard is in the code' }).toBe(true)
}

/** From the Patches view, to the patch's page. */
export async function openPatchByKeys(editor, title) {
  await expect(editor.row(title)).toBeVisible()
  await editor.view('Patches').getByRole('tree').focus()
  await editor.keyboard.press('Home')
  const focused = editor.view('Patches').locator('.monaco-list-row.focused')
  await expect(async () => {
    if (!(await focused.getAttribute('aria-label')).startsWith(title)) await editor.keyboard.press('ArrowDown')
    expect(await focused.getAttribute('aria-label')).toContain(title)
  }).toPass({ intervals: [0] })
  await editor.keyboard.press('Enter')
  await expect(editor.page.getByRole('heading', { level: 1 }).first()).toContainText(title)
}

/** Presses a key that opens another tab, until the one in front has these words. */
async function stepTo(editor, key, words) {
  const title = () => editor.activeTab.getAttribute('aria-label')
  for (let before = await title(); !before.includes(words); before = await title()) {
    await chord(editor, key)
    await expect(editor.activeTab).not.toHaveAttribute('aria-label', before)
  }
}

/** Steps forward to a file, from the page or from an earlier file. `key` is 'p' to step back, or 'v' to tick on the way. */
export async function goToFile(editor, name, key = 'n') {
  await stepTo(editor, key, `${name} (`)
  await expectFocusInCode(editor)
}

/** Steps forward to a commit and opens its message. The subject is its third line. Later files are those of the commits. */
export async function goToMessage(editor, subject) {
  await stepTo(editor, 'j', subject.slice(0, 20))
  await goToFile(editor, 'Commit message')
}

/** Puts the cursor on `line`, or selects so many whole `lines` from there. */
async function select(editor, { line = 1, lines = 0 }) {
  await editor.keyboard.press(toTop)
  for (let at = 1; at < line; at++) await editor.keyboard.press('ArrowDown')
  for (let taken = 0; taken < lines; taken++) await editor.keyboard.press('Shift+ArrowDown')
}

/** Adds a comment to the review. In a deleted file it is on the whole file. */
export async function commentOn(editor, where, text) {
  await select(editor, where)
  await chord(editor, 'c')
  await editor.typeInBox(text)
  const box = editor.window.locator('.review-widget:has(.comment-form .monaco-editor.focused)')
  await expect(box.getByRole('button', { name: 'Add to Review' })).toBeEnabled()
  const pending = editor.window.locator('.review-widget .review-comment').filter({ hasText: 'Pending' })
  const before = await pending.count()
  await editor.keyboard.press('ControlOrMeta+Enter')
  await expect(pending).toHaveCount(before + 1)
  await expectFocusInCode(editor)
}

export function suggestOn(editor, where, replacement) {
  return commentOn(editor, where, `\`\`\`suggestion\n${replacement}\n\`\`\``)
}

/** `verdict` is "Accept", "Reject" or "No Verdict". It ends on the patch's page. */
export async function submitReview(editor, verdict, summary = '') {
  await chord(editor, 's')
  await editor.answer('Your verdict', verdict)
  await expect(editor.field('Review summary')).toBeFocused()
  await editor.keyboard.insertText(summary)
  await expect(editor.field('Review summary')).toHaveValue(summary)
  await editor.keyboard.press('ControlOrMeta+Enter')
  await expect(editor.field('Review summary')).toBeHidden({ timeout: 60_000 })
}
