import { readFileSync } from 'node:fs'
import { serve } from '../sandbox/broker.ts'
import { twoPeers } from '../sandbox/network.ts'
import { expect, test } from './fixtures.ts'

const files = { 'a.txt': 'a\n' }

test('under the content security policy a peer’s text is drawn in full, and loads nothing until asked', async ({
  sandbox,
  open,
}) => {
  let requests = 0
  const url = await serve(sandbox, (_, response) => response.end((requests++, readFileSync('media/icon.png'))))
  const { maintainer, contributor } = twoPeers(sandbox, files)
  const title = '<b>$(check)</b> **x** [y](command:z)'
  const { id, head } = contributor.openPatch(title, { one: '' })
  const description = `![chart](${url}/a.png) :tada: [run](command:workbench.action.terminal.new) ${head}\n\n\`\`\`js\nconst a = 1\n\`\`\``
  contributor.act(id, { type: 'revision.edit', revision: id, description })
  const editor = await open(maintainer)
  const { page } = editor

  await expect(editor.row(title)).toContainText(title)
  await editor.openPatch(title)
  await expect(page.getByRole('heading', { level: 1 })).toHaveText(title)
  await expect(page.locator('.markdown').first()).toContainText('🎉')
  await expect(page.locator('.hljs-keyword')).toHaveText('const')
  await expect(page.locator('.markdown a[href]')).toHaveAttribute('title', `Commit: ${title}`)
  expect(requests, 'requests before the click').toBe(0)
  await editor.button(/Load image from/).click()
  await expect(page.getByRole('img', { name: 'chart' })).toHaveJSProperty('complete', true)
  expect(requests, 'requests after the click').toBe(1)

  await test.step('the page reaches the editor’s clipboard and pick lists', async () => {
    await editor.button(/^Copy patch id/).click()
    await expect.poll(() => editor.window.evaluate(() => navigator.clipboard.readText())).toBe(id)
    await editor.button('Edit Assignees').click()
    await editor.pick('contributor')
    await editor.quickInput.getByRole('button', { name: 'OK' }).click()
    await expect(page.getByRole('group', { name: 'Assignees' })).toContainText('contributor')
    await editor.rowMenu(editor.row(title), 'Change Patch Status to Draft')
    await expect(editor.button('Draft')).toBeVisible()
  })
})

test('a page returns to its chosen revision after a reload, and puts it on a tab when narrow', async ({
  sandbox,
  open,
}) => {
  const { maintainer, contributor } = twoPeers(sandbox, files)
  const { id } = contributor.openPatch('Change', { one: '' })
  contributor.commit('Second commit', { two: '' })
  contributor.revise(id, 'Second thoughts')
  const editor = await open(maintainer)
  const commits = editor.page.getByRole('list', { name: 'Commits' }).getByRole('listitem')
  await editor.openPatch('Change')
  await expect(commits).toHaveCount(2)
  await editor.page.getByRole('combobox', { name: 'Revision' }).selectOption(id)
  await expect(commits).toHaveCount(1)
  await editor.reload()
  await expect(commits).toHaveCount(1)

  await editor.window.setViewportSize({ width: 900, height: 800 })
  await editor.page.getByRole('tab', { name: 'Revision' }).click()
  await expect(editor.page.getByRole('combobox', { name: 'Revision' })).toBeVisible()
  await expect(editor.page.getByRole('heading', { name: 'Activity' })).toBeHidden()
})
