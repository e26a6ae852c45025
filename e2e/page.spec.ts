import { readFileSync } from 'node:fs'
import { serve } from '../sandbox/broker.ts'
import { twoNodes, twoPeers } from '../sandbox/network.ts'
import { expect, test } from './fixtures.ts'

const files = { 'a.txt': 'a\n' }

/** Opens the page of a contributor's patch "Change", which has reached the maintainer over the network. */
async function onPage({ maintainer, contributor }, open) {
  const { id } = contributor.openPatch('Change', { one: '' })
  contributor.announce()
  const editor = await open(maintainer)
  await editor.openPatch('Change')
  return { maintainer, contributor, id, editor, page: editor.page }
}

async function comment(editor, text) {
  await editor.button('Comment').click()
  await editor.field('Comment').fill(text)
  await editor.button('Add Comment').click()
  await expect(editor.page.getByText('Announced to 1 seed.')).toBeVisible()
}

test('a peer’s text stays text, and loads nothing until asked', async ({ sandbox, open }) => {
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
})

test('a patch is found by its web link, and its page copies its id', async ({ sandbox, open }) => {
  const { maintainer, contributor } = twoPeers(sandbox, files)
  const { id } = contributor.openPatch('Change', { one: '' })
  const editor = await open(maintainer)
  await editor.run('Radicle: Go to Patch…')
  await editor.answer('Type a title', `https://explorer.example/nodes/seed.example/${maintainer.rid}/patches/${id}`)
  await expect(editor.page.getByRole('heading', { level: 1 })).toHaveText('Change')
  await editor.button(/^Copy patch id/).click()
  await expect.poll(() => editor.window.evaluate(() => navigator.clipboard.readText())).toBe(id)
})

test('a page returns to its chosen revision after a reload', async ({ sandbox, open }) => {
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
})

test('a narrow page puts the revision on a tab of its own', async ({ sandbox, open }) => {
  const { maintainer, contributor } = twoPeers(sandbox, files)
  const { id } = contributor.openPatch('Change', { one: '' })
  contributor.commit('Second commit', { two: '' })
  contributor.revise(id)
  const editor = await open(maintainer)
  await editor.openPatch('Change')
  await editor.window.setViewportSize({ width: 900, height: 800 })
  await editor.page.getByRole('tab', { name: 'Revision' }).click()
  await expect(editor.page.getByRole('combobox', { name: 'Revision' })).toBeVisible()
  await expect(editor.page.getByRole('heading', { name: 'Activity' })).toBeHidden()
})

test('a comment is previewed, and reaches the second node once and as typed', async ({ network, open }) => {
  const { contributor, id, editor, page } = await onPage(await network(files), open)
  const text = '-m "quoted" <!-- open\n# heading\n🎉 שלום'
  await editor.button('Comment').click()
  await editor.field('Comment').fill(text)
  await editor.keyboard.type('!')
  await editor.keyboard.press('Alt+P')
  await expect(page.getByRole('group', { name: 'Preview' }).getByRole('heading')).toHaveText('heading')
  await editor.keyboard.press('Alt+P')
  await expect(editor.field('Comment')).toBeFocused()
  await editor.keyboard.press('ControlOrMeta+Z')
  await expect(editor.field('Comment'), 'undo outlives the preview').not.toHaveValue(`${text}!`)

  await editor.field('Comment').fill(text)
  await editor.button('Add Comment').dblclick()
  await expect(page.getByRole('article')).toContainText('-m "quoted" <!-- open')
  await expect(page.getByText('Announced to 1 seed.')).toBeVisible()
  expect(contributor.comments(id)).toEqual([text])
})

test('a reply takes a chosen image and a pasted one', async ({ network, open }) => {
  const { editor, page } = await onPage(await network(files), open)
  await comment(editor, 'First')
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
})

test('a comment is reacted to, edited and deleted, and the second node follows', async ({ network, open }) => {
  const { contributor, id, editor, page } = await onPage(await network(files), open)
  await comment(editor, 'At some length')
  const post = page.getByRole('article').first()
  await post.getByRole('button', { name: 'React' }).click()
  await post.getByRole('button', { name: '🚀' }).click()
  await expect(post.getByRole('button', { name: /🚀.*you/ })).toBeVisible()

  await post.getByRole('button', { name: 'Edit Comment' }).click()
  await editor.field('Comment').fill('Shorter')
  await editor.keyboard.press('ControlOrMeta+Enter')
  await editor.button('edited').click()
  const history = page.getByRole('list', { name: 'Edit history' }).getByRole('listitem')
  await expect(history).toHaveText([/Shorter/, /At some length/])
  await expect.poll(() => contributor.comments(id)).toEqual(['Shorter'])

  await editor.button('Delete Comment').click()
  await editor.confirm('Delete')
  await expect.poll(() => contributor.comments(id)).toEqual([])
})

test('an edit shows both versions before it overwrites', async ({ network, open }) => {
  const { contributor, id, editor, page } = await onPage(await network(files), open)
  await editor.button('Edit Title and Description').click()
  await editor.field('Title').fill('Größe')
  await editor.field('Description').fill('Mine')
  contributor.act(id, { type: 'revision.edit', revision: id, description: 'Theirs' })
  contributor.announce()
  await expect(page.getByRole('alert')).toContainText('Theirs')
  await editor.button('Keep My Version').click()
  await editor.button('Save').click()
  await expect(editor.row('Größe')).toBeVisible()
  await expect.poll(() => contributor.show(id).title).toBe('Größe')
})

test('labels, assignees and status reach the second node', async ({ network, open }) => {
  const { contributor, id, editor, page } = await onPage(await network(files), open)
  await editor.button('Edit Labels').click()
  await editor.answer('The new label', 'bug')
  await editor.button('Edit Assignees').click()
  await editor.pick('contributor')
  await editor.quickInput.getByRole('button', { name: 'OK' }).click()
  await expect(page.getByRole('group', { name: 'Assignees' })).toContainText('contributor')
  await editor.rowMenu(editor.row('Change'), 'Change Patch Status to Draft')
  await expect.poll(() => contributor.show(id)).toMatchObject({ labels: ['bug'], state: { status: 'draft' } })
  await expect(editor.button('Draft')).toBeVisible()
})

test('with the node killed a write is saved locally, and announced once it is back', async ({ sandbox, open }) => {
  const { maintainer, contributor, id, editor, page } = await onPage(await twoNodes(sandbox, files), open)
  await maintainer.peer.kill()
  await contributor.peer.dropSessions()
  await editor.button('Open').click()
  await editor.button('Archive').click()
  await expect(page.getByRole('status')).toContainText('Saved locally only: your node is stopped.')
  await editor.clearNotifications()
  await page.getByRole('status').getByRole('button', { name: 'Start Node' }).click()
  await expect.poll(() => contributor.show(id).state.status, { timeout: 40_000 }).toBe('archived')
  await expect(page.getByRole('status')).not.toContainText('Saved locally only')
})
