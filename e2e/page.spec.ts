import { readFileSync } from 'node:fs'
import { serve } from '../sandbox/broker.ts'
import { twoNodes, twoPeers } from '../sandbox/network.ts'
import { expect, test } from './fixtures.ts'

test('a peer’s text stays text, and the page is restored after a reload', async ({ sandbox, start }) => {
  let requests = 0
  const url = await serve(sandbox, (_, response) => response.end((requests++, readFileSync('media/icon.png'))))
  const { maintainer, contributor } = twoPeers(sandbox, { 'a.txt': 'a\n' })
  const title = '<b>$(check)</b> **x** [y](command:z)'
  const { id, head } = contributor.openPatch(title, { one: '' })
  const description = `![chart](${url}/a.png) :tada: [run](command:workbench.action.terminal.new) ${head}\n\n\`\`\`js\nconst a = 1\n\`\`\``
  contributor.act(id, { type: 'revision.edit', revision: id, description })
  contributor.commit('Second commit', { two: '' })
  contributor.revise(id, 'Second thoughts')
  const editor = await start(maintainer)
  const { page } = editor

  await expect(editor.row(title)).toContainText(title)
  await editor.run('Radicle: Go to Patch…')
  await editor.answer('Type a title', `https://explorer.example/nodes/seed.example/${maintainer.rid}/patches/${id}`)
  await expect(page.getByRole('heading', { level: 1 })).toHaveText(title)
  await expect(page.locator('.markdown').first()).toContainText('🎉')
  await expect(page.locator('.hljs-keyword')).toHaveText('const')
  await expect(page.locator('.markdown a[href]')).toHaveAttribute('title', `Commit: ${title}`)
  expect(requests).toBe(0)
  await editor.button(/Load image from/).click()
  await expect(page.getByRole('img', { name: 'chart' })).toHaveJSProperty('complete', true)
  expect(requests).toBe(1)

  await editor.button(/^Copy patch id/).click()
  await expect.poll(() => editor.window.evaluate(() => navigator.clipboard.readText())).toBe(id)
  await expect(page.getByRole('list', { name: 'Commits' }).getByRole('listitem')).toHaveCount(2)
  await page.getByRole('combobox', { name: 'Revision' }).selectOption(id)
  await editor.reload()
  await expect(page.getByRole('list', { name: 'Commits' }).getByRole('listitem')).toHaveCount(1)

  await editor.window.setViewportSize({ width: 900, height: 800 })
  await page.getByRole('tab', { name: 'Revision' }).click()
  await expect(page.getByRole('combobox', { name: 'Revision' })).toBeVisible()
  await expect(page.getByRole('heading', { name: 'Activity' })).toBeHidden()
})

test('what is written on the page is read by rad on the second node', async ({ sandbox, start }) => {
  const { maintainer, contributor } = await twoNodes(sandbox, { 'a.txt': 'a\n' })
  const { id } = contributor.openPatch('Change', { one: '' })
  contributor.announce()
  const editor = await start(maintainer)
  const { page, keyboard } = editor
  await editor.openPatch('Change')

  const text = '-m "quoted" <!-- open\n# heading\n🎉 שלום'
  await editor.button('Comment').click()
  await editor.field('Comment').fill(text)
  await keyboard.type('!')
  await keyboard.press('Alt+P')
  await expect(page.getByRole('group', { name: 'Preview' }).getByRole('heading')).toHaveText('heading')
  await keyboard.press('Alt+P')
  await keyboard.press('Control+Z')
  await expect(editor.field('Comment')).not.toHaveValue(`${text}!`)
  await editor.field('Comment').fill(text)
  await editor.button('Add Comment').dblclick()
  await expect(page.getByRole('article')).toContainText('-m "quoted" <!-- open')
  await expect(page.getByText('Announced to 1 seed.')).toBeVisible()
  expect(contributor.comments(id)).toEqual([text])

  await test.step('reply with an image, react, edit and delete', async () => {
    await editor.button('Reply').click()
    await page.locator('input[type=file]').setInputFiles('media/icon.png')
    await expect(editor.field('Reply')).toHaveValue(/^!\[icon.png\]/)
    await editor.field('Reply').evaluate((field) => {
      const clipboardData = new DataTransfer()
      clipboardData.items.add(
        new File(['<svg xmlns="http://www.w3.org/2000/svg"/>'], 'pasted.svg', { type: 'image/svg+xml' }),
      )
      field.dispatchEvent(new ClipboardEvent('paste', { clipboardData }))
    })
    await expect(editor.field('Reply')).toHaveValue(/!\[pasted.svg\]/)
    await editor.button('Add Reply').click()
    await expect(page.getByRole('img', { name: 'icon.png' })).toHaveAttribute('src', /^data:image\/png/)
    const first = page.getByRole('article').first()
    await first.getByRole('button', { name: 'React' }).click()
    await first.getByRole('button', { name: '🚀' }).click()
    await expect(first.getByRole('button', { name: /🚀.*you/ })).toBeVisible()
    await first.getByRole('button', { name: 'Edit Comment' }).click()
    await editor.field('Comment').fill('Shorter')
    await keyboard.press('Control+Enter')
    await editor.button('edited').click()
    await expect(page.getByRole('list', { name: 'Edit history' }).getByRole('listitem')).toHaveText([
      /Shorter/,
      /quoted/,
    ])
    await editor.button('Delete Comment').last().click()
    await editor.confirm('Delete')
    await expect.poll(() => contributor.comments(id)).toEqual(['Shorter'])
  })

  await test.step('an edit shows both versions before it overwrites', async () => {
    await editor.button('Edit Title and Description').click()
    await editor.field('Title').fill('Größe')
    await editor.field('Description').fill('Mine')
    contributor.act(id, { type: 'revision.edit', revision: id, description: 'Theirs' })
    contributor.announce()
    await expect(page.getByRole('alert')).toContainText('Theirs')
    await editor.button('Keep My Version').click()
    await editor.button('Save').click()
    await expect(editor.row('Größe')).toBeVisible()
  })

  await editor.button('Edit Labels').click()
  await editor.answer('The new label', 'bug')
  await editor.button('Edit Assignees').click()
  await editor.pick('contributor')
  await editor.quickInput.getByRole('button', { name: 'OK' }).click()
  await expect(page.getByRole('group', { name: 'Assignees' })).toContainText('contributor')
  await editor.rowMenu(editor.row('Größe'), 'Change Patch Status to Draft')
  await expect
    .poll(() => contributor.show(id))
    .toMatchObject({ title: 'Größe', labels: ['bug'], state: { status: 'draft' } })

  await test.step('with the node killed it is saved locally, and announced once the node is back', async () => {
    await maintainer.peer.kill()
    await contributor.peer.dropSessions()
    await editor.button('Draft').click()
    await editor.button('Archive').click()
    await expect(page.getByRole('status')).toContainText('Saved locally only: your node is stopped.')
    await editor.clearNotifications()
    await page.getByRole('status').getByRole('button', { name: 'Start Node' }).click()
    await expect.poll(() => contributor.show(id).state.status, { timeout: 40_000 }).toBe('archived')
    await expect(page.getByRole('status')).not.toContainText('Saved locally only')
  })
})
