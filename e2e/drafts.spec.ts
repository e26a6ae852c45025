import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { faultyRad } from '../sandbox/faulty-rad.ts'
import { twoPeers } from '../sandbox/network.ts'
import { numbered } from '../sandbox/sample-text.ts'
import { until } from '../sandbox/until.ts'
import { expect, test } from './fixtures.ts'

test('a comment, an edit and an inline reply each return to their own place', async ({ sandbox, start }) => {
  const { maintainer, contributor } = twoPeers(sandbox, { 'a.txt': numbered(5) })
  const { id, head } = contributor.openPatch('Change', { 'a.txt': numbered(6) })
  const location = { commit: head, path: 'a.txt', new: { type: 'lines', range: { start: 6, end: 7 } } }
  contributor.comment(id, 'Why six?', { location })
  const editor = await start(maintainer)

  await editor.openPatch('Change')
  await editor.button('Comment').click()
  await editor.field('Comment').fill('A comment')
  await editor.button('Edit Title and Description').click()
  await editor.field('Description').fill('An edit')
  await editor.openDiff('Change', 'a.txt')
  await editor.threadButton('Why six?', 'Reply...')
  await editor.keyboard.insertText('A reply')
  await expect.poll(() => editor.draftTexts.sort()).toEqual(['A comment', 'A reply', 'An edit'])
  contributor.comment(id, 'Meanwhile', { location })
  await expect(editor.thread('Meanwhile')).toBeVisible()
  await expect(editor.thread('Why six?')).toContainText(/A.reply/)
  await expect(editor.row('Change')).toHaveAccessibleName(/unsent draft/)

  const expectAll = async (window) => {
    await window.openPatch('Change')
    await expect(window.field('Comment')).toHaveValue('A comment')
    await expect(window.field('Description')).toHaveValue('An edit')
    await expect(window.page.getByRole('article').filter({ hasText: 'Why six?' }).getByRole('textbox')).toHaveValue(
      'A reply',
    )
  }
  await expectAll(editor)
  await editor.closeEditors()
  await editor.reload()
  await expectAll(editor)
  await editor.openDiff('Change', 'a.txt')
  await expect(editor.thread('Why six?')).toContainText(/Unsent draft.*A reply/)

  const second = await editor.another()
  await expectAll(second)
  const composer = second.page.getByRole('group', { name: 'Comment composer' })
  await composer.getByRole('button', { name: 'Discard' }).click()
  await expect.poll(() => second.draftTexts).not.toContain('A comment')
  await second.button('Undo').click()
  await expect(second.field('Comment')).toBeFocused()
  await second.keyboard.press('Escape')
  await expect(second.button('Unsent draft: A comment')).toBeVisible()
})

test('text outlives failed writes and a window killed while typing or sending', async ({ sandbox, start }) => {
  const { maintainer, contributor } = twoPeers(sandbox, { 'a.txt': 'a\n' })
  const { id } = contributor.openPatch('Change', { one: '' })
  const rad = faultyRad(sandbox)
  let editor = await start(maintainer, { 'radicle.advanced.pathToRadBinary': rad.path })
  await editor.openPatch('Change')
  await editor.button('Comment').click()
  await editor.field('Comment').fill('Patient')

  const hostFile = join(sandbox.root, 'host')
  for (const [button, reason] of [
    ['Add Comment', 'first fault'],
    ['Retry', 'second fault'],
  ]) {
    rad.on('cob update', `echo $PPID > ${hostFile}; echo "✗ Error: ${reason}"; exit 1`)
    await editor.button(button).click()
    await expect(editor.page.getByRole('alert')).toContainText(reason)
    await expect(editor.field('Comment')).toHaveValue('Patient')
  }
  rad.mend()
  await editor.button('Retry').click()
  await expect(editor.page.getByRole('article')).toHaveCount(1)

  const killAndReopen = async () => {
    process.kill(Number(readFileSync(hostFile, 'utf8')), 'SIGKILL')
    await editor.window.close()
    editor = await editor.another()
    await editor.openPatch('Change')
    await expect(editor.field('Comment')).toHaveValue('Survivor')
  }
  await editor.clearNotifications()
  await editor.button('Comment').click()
  await editor.keyboard.type('Survivor')
  await expect.poll(() => editor.draftTexts).toEqual(['Survivor'])
  await killAndReopen()

  rmSync(hostFile)
  rad.on(
    'cob update',
    `"$RAD" "$@"; echo $PPID > ${hostFile}.new; mv ${hostFile}.new ${hostFile}; while kill -0 $PPID; do sleep 0.1; done; exit`,
  )
  await editor.button('Add Comment').click()
  await until('the write', () => existsSync(hostFile))
  rad.mend()
  await killAndReopen()
  await editor.button('Add Comment').click()
  await expect(editor.field('Comment')).toBeHidden()
  expect(maintainer.comments(id)).toEqual(['Patient', 'Survivor'])
  expect(readdirSync(join(maintainer.peer.home, 'editor-locks'))).toEqual([])
})

test('an encrypted key prompts only to write, and a cancelled prompt keeps the draft', async ({ sandbox, start }) => {
  const { maintainer, contributor } = twoPeers(sandbox, { 'a.txt': 'a\n' }, 'sample passphrase')
  const { id } = contributor.openPatch('Change', { one: '' })
  const editor = await start(maintainer)
  await editor.openPatch('Change')
  await expect(editor.quickInput).toBeHidden()
  const send = async (text) => {
    await editor.button('Comment').click()
    await editor.field('Comment').fill(text)
    await editor.keyboard.press('Control+Enter')
  }
  await send('One')
  await editor.answer('The passphrase of maintainer', 'wrong')
  await expect(editor.quickInput).toContainText('That is not the passphrase.')
  await editor.keyboard.press('Escape')
  await expect(editor.page.getByRole('alert')).toContainText('Your text is kept.')
  await editor.button('Retry').click()
  await editor.answer('The passphrase of maintainer', 'sample passphrase')
  await editor.pick('Secret Storage')
  await expect(editor.page.getByRole('article')).toHaveCount(1)

  await editor.reload()
  await send('Two')
  await expect.poll(() => maintainer.comments(id)).toEqual(['One', 'Two'])
  await editor.run('Radicle: De-authenticate')
  await expect(editor.notification('is forgotten')).toBeVisible()
  await send('Three')
  await expect(editor.quickInput).toContainText('Unlock your Radicle key')
  expect(editor.log).toContain('cob update')
  expect(editor.log).not.toContain('sample passphrase')
})
