import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { faultyRad } from '../sandbox/faulty-rad.ts'
import { twoPeers } from '../sandbox/network.ts'
import { numbered } from '../sandbox/sample-text.ts'
import { until } from '../sandbox/until.ts'
import { expect, test } from './fixtures.ts'

/** A patch "Change" with a thread "Why six?". `write` adds another at the same line. */
function withThread(sandbox) {
  const { maintainer, contributor } = twoPeers(sandbox, { 'a.txt': numbered(5) })
  const { id, head } = contributor.openPatch('Change', { 'a.txt': numbered(6) })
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

test('an inline reply outlives a peer’s comment, and with the page’s drafts a reload', async ({ sandbox, open }) => {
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

  await editor.closeEditors()
  await editor.reload()
  await editor.openPatch('Change')
  await expect(editor.field('Comment')).toHaveValue('A comment')
  const thread = editor.page.getByRole('article').filter({ hasText: 'Why six?' })
  await expect(thread.getByRole('textbox')).toHaveValue('A reply')
  await editor.openDiff('Change', 'a.txt')
  await expect(editor.thread('Why six?')).toContainText(/Unsent draft.*A reply/)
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
