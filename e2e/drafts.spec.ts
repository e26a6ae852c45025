import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { faultyRad } from '../sandbox/faulty-rad.ts'
import { twoPeers } from '../sandbox/network.ts'
import { numbered } from '../sandbox/sample-text.ts'
import { until } from '../sandbox/until.ts'
import { expect, test } from './fixtures.ts'

/** A patch "Change" with a thread "Why six?". `write` adds another at the same line. */
function withThread(sandbox) {
  const { maintainer, contributor } = twoPeers(sandbox, { 'a.txt': numbered(5), 'b.txt': numbered(3, 'b') })
  const { id, head } = contributor.openPatch('Change', { 'a.txt': numbered(6), 'b.txt': numbered(4, 'b') })
  const location = { commit: head, path: 'a.txt', new: { type: 'lines', range: { start: 6, end: 7 } } }
  const write = (text) => contributor.comment(id, text, { location })
  write('Why six?')
  return { maintainer, write }
}

async function typeComment(editor, text) {
  await editor.openPatch('Change')
  await editor.button('Comment').click()
  await editor.field('Comment').fill(text)
}

test('an inline reply outlives a peer’s comment, and every draft is back in its place after a reload', async ({
  sandbox,
  open,
}) => {
  const { maintainer, write } = withThread(sandbox)
  const editor = await open(maintainer)
  await typeComment(editor, 'A comment')
  await editor.openDiff('Change', 'a.txt')
  await editor.threadButton('Why six?', 'Reply...')
  await editor.typeInBox('A reply')
  write('Meanwhile')
  await expect(editor.thread('Meanwhile')).toBeVisible()
  await expect(editor.thread('Why six?')).toContainText(/A.reply/)
  await expect(editor.row('Change')).toHaveAccessibleName(/unsent draft/)
  await expect.poll(() => editor.draftTexts.sort()).toEqual(['A comment', 'A reply'])
  await editor.line('line 2', 'modified').click()
  await editor.startThread('On the right', 'modified')

  await editor.rowMenu(editor.row('Change'), 'Open All Changes')
  const second = editor.window.locator('.multiDiffEntry .modified', { hasText: /b.4/ })
  // The pointer alone opens this box: the cursor has never been in its file.
  await expect(async () => {
    await second.locator('.view-line').first().hover()
    await second.locator('.view-line', { hasText: /b.4/ }).hover()
    await second.locator('.comment-range-glyph.line-hover').click({ timeout: 1000 })
  }).toPass()
  await editor.typeInBox('In the second')
  await expect.poll(() => editor.draftTexts.sort()).toEqual(['A comment', 'A reply', 'In the second', 'On the right'])

  await editor.closeEditors()
  await editor.reload()
  await editor.openPatch('Change')
  const draftOn = (place) => editor.page.locator('.card', { has: editor.page.getByText(place, { exact: true }) })
  await expect(draftOn('a.txt:2').getByRole('textbox')).toHaveValue('On the right')
  await expect(draftOn('b.txt').getByRole('textbox')).toHaveValue('In the second')
  await expect(draftOn('Your comment').filter({ hasNotText: '.txt' }).getByRole('textbox')).toHaveValue('A comment')
  const thread = editor.page.getByRole('article').filter({ hasText: 'Why six?' })
  await expect(thread.getByRole('textbox')).toHaveValue('A reply')
  await editor.openDiff('Change', 'a.txt')
  await expect(editor.thread('Why six?')).toContainText(/Unsent draft.*A reply/)
  await expect(editor.thread(/On.the.right/, 'modified')).toBeVisible()
})

test('a window killed while sending posts the text once, keeps its other draft and leaves no lock', async ({
  sandbox,
  open,
}) => {
  const { maintainer, contributor } = twoPeers(sandbox, { 'a.txt': 'a\n' })
  const { id } = contributor.openPatch('Change', { one: '' })
  const [rad, written] = [faultyRad(sandbox), join(sandbox.root, 'written')]
  const editor = await open(maintainer, { 'radicle.advanced.pathToRadBinary': rad.path })
  await typeComment(editor, 'Sur')
  await editor.keyboard.type('vivor')
  await editor.button('Edit Title and Description').click()
  await editor.field('Description').fill('An edit')
  await expect.poll(() => editor.draftTexts.sort()).toEqual(['An edit', 'Survivor'])
  const noteHost = `echo $PPID > ${written}.new; mv ${written}.new ${written}`
  rad.on('cob update', `"$RAD" "$@"; ${noteHost}; while kill -0 $PPID; do sleep 0.1; done; exit`)
  await editor.button('Add Comment').click()
  await until('the write', () => existsSync(written))
  rad.mend()

  process.kill(Number(readFileSync(written, 'utf8')), 'SIGKILL')
  await editor.window.close()
  const reopened = await editor.another()
  await reopened.openPatch('Change')
  await expect(reopened.field('Description')).toHaveValue('An edit')
  await expect(reopened.page.getByRole('article')).toContainText('Survivor')
  await expect(reopened.field('Comment')).toBeHidden()
  await expect.poll(() => reopened.draftTexts).toEqual(['An edit'])
  expect(maintainer.comments(id)).toEqual(['Survivor'])
  await expect.poll(() => readdirSync(join(maintainer.peer.home, 'editor-locks'))).toEqual([])
})
