import { twoPeers } from '../sandbox/network.ts'
import { expect, test } from './fixtures.ts'

const [passphrase, question] = ['sample passphrase', 'The passphrase of maintainer']

test('the prompt refuses a wrong passphrase, and a stored one outlives a reload until it is forgotten', async ({
  sandbox,
  open,
}) => {
  const { maintainer, contributor } = twoPeers(sandbox, { 'a.txt': 'a\n' }, passphrase)
  const { id } = contributor.openPatch('Change', { one: '' })
  const editor = await open(maintainer)
  await editor.openPatch('Change')
  const send = async (text) => {
    await editor.button('Comment').click()
    await editor.field('Comment').fill(text)
    await editor.keyboard.press('ControlOrMeta+Enter')
  }
  await send('One')
  await editor.answer(question, 'wrong')
  await expect(editor.quickInput).toContainText('That passphrase does not unlock your key.')
  await editor.keyboard.press('Escape')
  await editor.button('Retry').click()
  await editor.answer(question, passphrase)
  await editor.pick('Secret Storage')
  await expect.poll(() => maintainer.comments(id)).toEqual(['One'])
  await expect(editor.page.getByRole('article')).toHaveCount(1)
  await expect.poll(() => editor.draftTexts).toEqual([])
  await editor.reload()
  await send('Two')
  await expect.poll(() => maintainer.comments(id)).toEqual(['One', 'Two'])

  await editor.run('Radicle: De-authenticate')
  await expect(editor.notification('is forgotten')).toBeVisible()
  await send('Three')
  await expect(editor.quickInput).toContainText('Unlock your Radicle key')
  expect(editor.log).toContain('cob update')
  expect(editor.log).not.toContain(passphrase)
})
