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

async function typeReply(editor) {
  await editor.openDiff('Change', 'a.txt')
  await editor.threadButton('Why six?', 'Reply...')
  await editor.typeInBox('A reply')
}

async function typeThreeDrafts(editor) {
  await typeComment(editor, 'A comment')
  await editor.button('Edit Title and Description').click()
  await editor.field('Description').fill('An edit')
  await typeReply(editor)
  await expect.poll(() => editor.draftTexts.sort()).toEqual(['A comment', 'A reply', 'An edit'])
}

async function expectThreeDrafts(editor) {
  await editor.openPatch('Change')
  await expect(editor.field('Comment')).toHaveValue('A comment')
  await expect(editor.field('Description')).toHaveValue('An edit')
  const thread = editor.page.getByRole('article').filter({ hasText: 'Why six?' })
  await expect(thread.getByRole('textbox')).toHaveValue('A reply')
}

test('a reply being typed outlives a peer’s comment, and marks the row', async ({ sandbox, open }) => {
  const { maintainer, write } = withThread(sandbox)
  const editor = await open(maintainer)
  await typeReply(editor)
  write('Meanwhile')
  await expect(editor.thread('Meanwhile')).toBeVisible()
  await expect(editor.thread('Why six?')).toContainText(/A.reply/)
  await expect(editor.row('Change')).toHaveAccessibleName(/unsent draft/)
})

test('a comment, an edit and an inline reply each return to their place after a reload', async ({ sandbox, open }) => {
  const editor = await open(withThread(sandbox).maintainer)
  await typeThreeDrafts(editor)
  await expectThreeDrafts(editor)
  await editor.closeEditors()
  await editor.reload()
  await expectThreeDrafts(editor)
  await editor.openDiff('Change', 'a.txt')
  await expect(editor.thread('Why six?')).toContainText(/Unsent draft.*A reply/)
})

test('a second window shows the drafts of the first', async ({ sandbox, open }) => {
  const editor = await open(withThread(sandbox).maintainer)
  await typeThreeDrafts(editor)
  await expectThreeDrafts(await editor.another())
})

test('a discard is undone, and Escape puts the draft aside', async ({ sandbox, open }) => {
  const editor = await open(withThread(sandbox).maintainer)
  await typeComment(editor, 'A comment')
  await expect.poll(() => editor.draftTexts).toEqual(['A comment'])
  await editor.page.getByRole('group', { name: 'Comment composer' }).getByRole('button', { name: 'Discard' }).click()
  await expect.poll(() => editor.draftTexts).toEqual([])
  await editor.button('Undo').click()
  await expect(editor.field('Comment')).toBeFocused()
  await editor.keyboard.press('Escape')
  await expect(editor.button('Unsent draft: A comment')).toBeVisible()
})

/** An editor whose rad can be made to fail, with a comment typed but not sent. */
async function withFaultyRad(sandbox, open, text) {
  const { maintainer, contributor } = twoPeers(sandbox, { 'a.txt': 'a\n' })
  const { id } = contributor.openPatch('Change', { one: '' })
  const [rad, hostFile] = [faultyRad(sandbox), join(sandbox.root, 'host')]
  rad.on('cob show', `echo $PPID > ${hostFile}.$$; mv ${hostFile}.$$ ${hostFile}`)
  const editor = await open(maintainer, { 'radicle.advanced.pathToRadBinary': rad.path })
  await typeComment(editor, text)
  const killAndReopen = async () => {
    process.kill(Number(readFileSync(hostFile, 'utf8')), 'SIGKILL')
    await editor.window.close()
    const reopened = await editor.another()
    await reopened.openPatch('Change')
    return reopened
  }
  return { maintainer, id, rad, editor, killAndReopen }
}

test('text outlives failed writes, and then posts once', async ({ sandbox, open }) => {
  const { maintainer, id, rad, editor } = await withFaultyRad(sandbox, open, 'Patient')
  for (const [button, reason] of Object.entries({ 'Add Comment': 'first fault', Retry: 'second fault' })) {
    rad.on('cob update', `echo "✗ Error: ${reason}"; exit 1`)
    await editor.button(button).click()
    await expect(editor.page.getByRole('alert')).toContainText(reason)
    await expect(editor.field('Comment')).toHaveValue('Patient')
  }
  rad.mend()
  await editor.button('Retry').click()
  await expect(editor.page.getByRole('article')).toHaveCount(1)
  await expect.poll(() => maintainer.comments(id)).toEqual(['Patient'])
})

test('text outlives a window killed while typing', async ({ sandbox, open }) => {
  const { editor, killAndReopen } = await withFaultyRad(sandbox, open, 'Sur')
  await editor.keyboard.type('vivor')
  await expect.poll(() => editor.draftTexts).toEqual(['Survivor'])
  await expect((await killAndReopen()).field('Comment')).toHaveValue('Survivor')
})

test('a window killed while sending keeps the text, posts it once and leaves no lock', async ({ sandbox, open }) => {
  const { maintainer, id, rad, editor, killAndReopen } = await withFaultyRad(sandbox, open, 'Survivor')
  const written = join(sandbox.root, 'written')
  rad.on('cob update', `"$RAD" "$@"; touch ${written}; while kill -0 $PPID; do sleep 0.1; done; exit`)
  await editor.button('Add Comment').click()
  await until('the write', () => existsSync(written))
  rad.mend()

  const reopened = await killAndReopen()
  await expect(reopened.field('Comment')).toHaveValue('Survivor')
  await reopened.button('Add Comment').click()
  await expect(reopened.field('Comment')).toBeHidden()
  await expect.poll(() => reopened.draftTexts).toEqual([])
  expect(maintainer.comments(id)).toEqual(['Survivor'])
  await expect.poll(() => readdirSync(join(maintainer.peer.home, 'editor-locks'))).toEqual([])
})
