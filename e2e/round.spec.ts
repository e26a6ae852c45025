import { expect, test } from './fixtures.ts'
import { commentOn, goToFile, goToMessage, openPatchByKeys, submitReview, suggestOn } from './reviewing-by-keys.ts'

const title = 'Parse durations with units, and report the ones that are unknown'
const parse =
  'export function parse(text) {\n  const n = parseInt(text)\n\n  const unit = text.slice(-1)\n\n  return n * units[unit]\n}\n'
const units = 'export const units = {\n  s: 1,\n\n  m: 6,\n\n  h: 3600,\n}\n'
const usage = 'Durrations\n\nWrite 5m.\n\nTODO\n'

/** Puts the cursor at the start of a line of the file, selects that line, and types over it. */
async function retype(editor, line, text) {
  await editor.keyboard.press(process.platform === 'darwin' ? 'Meta+ArrowUp' : 'Control+Home')
  for (let at = 1; at < line; at++) await editor.keyboard.press('ArrowDown')
  await editor.keyboard.press('Shift+End')
  await editor.keyboard.insertText(text)
  await editor.keyboard.press('ControlOrMeta+S')
  await expect(editor.activeTab).not.toHaveClass(/dirty/)
}

test('a patch of three commits goes through a review to an accepted, clean second revision', async ({
  network,
  open,
}) => {
  test.slow()
  const { maintainer, contributor } = await network({ 'base.txt': 'base\n' })
  contributor.git('switch', '--create', 'durations')
  contributor.commit('Add the parser', { 'parse.txt': parse })
  contributor.commit('Add the units\n\nSigned-off-by: Sample <sample@example.com>', { 'units.txt': units })
  contributor.commit('Docs', { 'usage.txt': usage })
  const id = contributor.pushPatch(`patch.message=${title}`)
  contributor.announce()

  const editor = await open(maintainer)
  await openPatchByKeys(editor, title)
  await goToFile(editor, 'parse.txt')
  await commentOn(editor, { line: 2 }, 'Give the radix')
  await commentOn(editor, { line: 4 }, 'What about ms?')
  await commentOn(editor, { line: 6 }, 'An unknown unit gives NaN')
  await goToFile(editor, 'units.txt')
  await suggestOn(editor, { line: 4 }, '  m: 60,')
  await commentOn(editor, { line: 6 }, 'Add days')
  await goToFile(editor, 'usage.txt')
  await suggestOn(editor, { line: 1 }, 'Durations')
  await commentOn(editor, { line: 5 }, 'Finish this')
  await goToMessage(editor, 'Docs')
  await commentOn(editor, { line: 3 }, 'Say what it explains')
  await submitReview(editor, 'Reject', 'Nearly there.')
  await editor.closeEditors()

  await open(contributor)
  await expect(editor.row(title), 'the author’s own row').toHaveAccessibleName(
    /rejected.*checked out|checked out.*rejected/i,
  )
  await editor.openPatch(title)
  await expect(editor.page.getByText('Say what it explains')).toBeVisible()
  for (const [file, edits] of [
    ['parse.txt', { 2: '  const n = parseInt(text, 10)', 6: '  return n * known(unit)' }],
    ['units.txt', { 6: '  h: 3600, d: 86400,' }],
    ['usage.txt', { 5: 'The units are s, m, h and d.' }],
  ]) {
    await editor.openFile(file)
    await editor.code().click({ position: { x: 400, y: 8 } })
    for (const [line, text] of Object.entries(edits)) await retype(editor, Number(line), text)
  }
  await editor.run('Radicle: Update Patch…')
  await editor.button('Apply All Suggestions').click()
  const choices = editor.page.getByRole('list', { name: 'Edits' }).locator('option:checked')
  await expect(choices).toHaveText(
    ['parser', 'parser', 'units', 'units', 'Docs', 'Docs'].map((word) => new RegExp(word)),
  )
  await editor.clearNotifications()
  await editor.button('Fold Edits into Commits').click()
  const commits = editor.page.getByRole('list', { name: 'Commits' }).getByRole('listitem')
  await expect(commits).toHaveText([/changed: parse.txt/, /changed: units.txt/, /changed: usage.txt/])
  await expect(choices).toHaveCount(0)
  await editor.button('Reword “Docs”').click()
  await editor.field('Commit message').fill('Explain how to write a duration')
  await editor.button('Reword Commit').click()
  await expect(commits.last()).toContainText('Explain how to write a duration')
  const threads = editor.page.getByRole('region', { name: 'Open threads' })
  await expect(threads.getByRole('checkbox', { checked: true })).toHaveCount(7)
  await threads.getByRole('checkbox', { name: 'What about ms?', checked: false }).check()
  await editor.button('Push Revision').click()
  await expect(
    editor.notification('Pushed revision 2, and marked 8 threads as done. It is now maintainer’s turn.'),
  ).toBeVisible({ timeout: 60_000 })
  await editor.closeEditors()

  await open(maintainer)
  await expect(editor.row(title)).toHaveAccessibleName(/new revision/)
  await openPatchByKeys(editor, title)
  await goToFile(editor, 'parse.txt')
  await submitReview(editor, 'Accept')

  const revisions = () => Object.values(contributor.show(id).revisions)
  const reviewOf = (isFirst) => revisions().find((one) => (one.id === id) === isFirst).reviews[maintainer.peer.nid]
  await expect.poll(() => reviewOf(false)?.verdict, 'the verdict, on the author’s node').toBe('accept')
  const comments = Object.values(reviewOf(true).comments.comments)
  expect(
    comments.filter(({ resolved }) => resolved),
    'resolved threads',
  ).toHaveLength(8)
  expect(
    comments.filter(({ body }) => body === 'Done'),
    'replies',
  ).toHaveLength(8)
  const { oid } = revisions().find((one) => one.id !== id)
  const log = maintainer.storageGit(
    'log',
    '--reverse',
    '--format=%s %(trailers:keyonly)',
    '--name-only',
    `main..${oid}`,
  )
  expect(log.replace(/\s+/g, ' ')).toBe(
    'Add the parser parse.txt Add the units Signed-off-by units.txt Explain how to write a duration usage.txt',
  )
  expect(maintainer.storageGit('show', `${oid}:units.txt`)).toContain('m: 60,\n\n  h: 3600, d: 86400,')
  expect(contributor.git('status', '--short'), 'the author’s working copy').toBe('')
})
