// @vitest-environment jsdom
import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { faultyRad } from '../../sandbox/faulty-rad.ts'
import { twoNodes } from '../../sandbox/network.ts'
import { Drafts } from '../../src/saved/drafts'
import { newSandbox, open, project } from '../support/host'
import { onLine, openPage, openShownPage, patchPage } from '../support/page'

const draftTexts = (host) => host.drafts.all.value.map(({ content }) => content.text).sort()
const svg = (name) => new File(['<svg xmlns="http://www.w3.org/2000/svg"/>'], name, { type: 'image/svg+xml' })

function paste(field, files, text = '') {
  field.dispatchEvent(Object.assign(new Event('paste'), { clipboardData: { files, getData: () => text } }))
}

async function typeComment(page, text) {
  await page.click('Comment')
  await page.fill('Comment', text)
}

/** The page of a contributor's patch, which has reached the maintainer over the network. */
async function onTwoNodes() {
  const { maintainer, contributor } = await twoNodes(newSandbox(), { 'a.txt': 'a\n' })
  const { id } = contributor.openPatch('Change', { one: '' })
  contributor.announce()
  const host = await open(maintainer)
  const page = await openPage(host, id)
  await expect.poll(() => page.texts('h1')).toEqual(['Change'])
  return { maintainer, contributor, id, host, page }
}

test('a comment reaches the second node once and as typed, and so do its edit and its deletion', async () => {
  const { contributor, id, host, page } = await onTwoNodes()
  const text = '-m "quoted" <!-- open\n# heading\n🎉 שלום'
  await typeComment(page, text)
  const button = page.button('Add Comment')
  button.click()
  button.click()
  await expect.poll(page.post('quoted').text).toContain('-m "quoted" <!-- open')
  await expect.poll(page.text).toContain('Announced to 1 seed.')
  expect(contributor.comments(id)).toEqual([text])

  await page.post('quoted').click('React')
  await page.click(/^🚀/)
  await expect.poll(() => page.button(/🚀.*you/)).toBeDefined()

  await page.click('Edit Comment')
  await page.fill('Comment', 'Shorter')
  await page.press('Comment', 'Enter', { ctrlKey: true })
  await page.click('edited')
  expect(page.part('Edit history').texts('li')).toEqual([
    expect.stringContaining('Shorter'),
    expect.stringContaining('quoted'),
  ])
  await expect.poll(() => contributor.comments(id)).toEqual(['Shorter'])

  host.ui.answer(true)
  await page.click('Delete Comment')
  await expect.poll(() => contributor.comments(id)).toEqual([])
  expect(host.ui.asked.at(-1).button).toBe('Delete')
})

test('an edit shows both versions before it overwrites, and reaches the second node with labels and status', async () => {
  const { contributor, id, host, page } = await onTwoNodes()
  await page.click('Edit Title and Description')
  await page.fill('Title', 'Größe')
  await page.fill('Description', 'Mine')
  contributor.act(id, { type: 'revision.edit', revision: id, description: 'Theirs' })
  contributor.announce()
  await expect.poll(() => page.texts('[role=alert]').join()).toContain('Theirs')
  await page.click('Keep My Version')
  await page.click('Save')
  await expect.poll(() => page.texts('h1')).toEqual(['Größe'])

  host.ui.answer('bug', ['contributor'])
  await page.click('Edit Labels')
  await expect.poll(page.part('Labels').text).toContain('bug')
  await page.click('Edit Assignees')
  await expect.poll(page.part('Assignees').text).toContain('contributor')
  await host.run('draftizePatch', id)
  await expect.poll(() => page.button('Draft')).toBeDefined()
  await expect
    .poll(() => contributor.show(id))
    .toMatchObject({ title: 'Größe', labels: ['bug'], state: { status: 'draft' } })
})

test('with the node killed a write is saved locally, and announced once it is back', async () => {
  const { maintainer, contributor, id, page } = await onTwoNodes()
  const notices = () => page.texts('.notices').join()
  await maintainer.peer.kill()
  await contributor.peer.dropSessions()
  await page.click('Open')
  await page.click('Archive')
  await expect.poll(notices).toContain('Saved locally only: your node is stopped.')
  await page.click('Start Node')
  await expect.poll(() => contributor.show(id).state.status, { timeout: 40_000, interval: 200 }).toBe('archived')
  await expect.poll(notices).not.toContain('Saved locally only')
})

test('a comment is previewed by its key, which then returns to the text', async () => {
  const { page } = await patchPage()
  await typeComment(page, '# heading')
  await page.press('Comment', 'p', { code: 'KeyP', altKey: true })
  expect(page.part('Preview').texts('h1')).toEqual(['heading'])
  await page.click(/^Preview/)
  await expect.poll(() => document.activeElement).toBe(page.field('Comment'))
})

test('a reply takes a chosen image and a pasted one, and is never drawn beside its draft', async () => {
  const { page, host, sandbox } = await patchPage(({ contributor, id }) => contributor.comment(id, 'First'))
  await page.click('Reply')
  const [reply, picker] = [page.field('Reply'), document.querySelector('input[type=file]')]
  expect(reply.placeholder).toContain('hold Shift and drop')
  const icon = readFileSync('media/icon.png')
  Object.defineProperty(picker, 'files', {
    value: [new File([new Uint8Array(icon)], 'icon.png', { type: 'image/png' })],
  })
  picker.dispatchEvent(new Event('change'))
  await expect.poll(() => reply.value).toMatch(/^!\[icon.png\]/)
  paste(reply, [svg('a.svg')], 'Pasted words')
  await expect.poll(() => reply.value).toMatch(/\nPasted words\n!\[a.svg\]/)
  paste(reply, [new File(['Notes'], 'notes.txt')], 'notes.txt')
  await expect.poll(() => reply.value).toMatch(/\)\n\[notes.txt\]\(\w{40}\)\n$/)

  let drawnTwice = false
  const watch = new MutationObserver(
    () => (drawnTwice ||= !!page.field('Reply') && page.text().includes('Pasted words')),
  )
  watch.observe(document.body, { childList: true, subtree: true })
  await page.press('Reply', 'Enter', { ctrlKey: true })
  await expect.poll(() => page.all('img[alt="icon.png"]')[0]?.src).toMatch(/^data:image\/png/)
  await expect.poll(() => draftTexts(host)).toEqual([])
  watch.disconnect()
  expect(drawnTwice).toBe(false)

  const saved = join(sandbox.root, 'saved.txt')
  host.ui.answer(saved)
  await page.click('notes.txt')
  await expect.poll(() => readFileSync(saved, 'utf8')).toBe('Notes')
})

test('Enter completes an id only after an arrow key has chosen it, and Tab completes a name', async () => {
  const { page, id } = await patchPage()
  await typeComment(page, 'see #Chan')
  await expect.poll(() => page.texts('[role=option]')[0]).toMatch(/^patch/)
  await page.press('Comment', 'Enter')
  expect(page.field('Comment').value, 'after Enter alone').toBe('see #Chan')
  await page.press('Comment', 'ArrowDown')
  await page.press('Comment', 'Enter')
  expect(page.field('Comment').value).toBe(`see ${id} `)

  await page.fill('Comment', 'ask @con')
  await expect.poll(() => page.texts('[role=option]')).toEqual(['contributor'])
  await page.press('Comment', 'Tab')
  expect(page.field('Comment').value, 'after Tab on a name').toBe('ask @contributor ')
})

test('an excerpt is decoded as the editor does, and its invisible characters are marked', async () => {
  const { maintainer, contributor } = project()
  const { id, head } = contributor.openPatch('Change', { 'a.txt': Buffer.from([0xe4, 0xe0, 0xad, 0x21, 0x0a]) })
  contributor.comment(id, 'Here', onLine(head, 1))
  const host = await open(maintainer)
  host.ui.decodedText = async ({ dir }, { blob }) =>
    new TextDecoder('windows-1251').decode(execFileSync('git', ['-C', dir, 'cat-file', 'blob', blob]))
  const page = await openPage(host, id)
  await expect.poll(() => page.texts('.excerpt .about')).toEqual(['1да[U+00AD]!'])
})

test('a review is given with its verdict', async () => {
  const { page } = await patchPage()
  await page.click('Review')
  await page.fill('Review summary', 'Good')
  await page.click('Accept')
  await page.click('Submit Review')
  await expect.poll(page.part('Merge').text).toContain('Accepted by maintainer')
})

test('a comment, an edit and a reply are on disk as they are typed, and each returns to its place in a second window', async () => {
  const { page, host, maintainer, id } = await patchPage(({ contributor, id }) => contributor.comment(id, 'Why?'))
  await typeComment(page, 'A comment')
  await page.click('Edit Title and Description')
  await page.fill('Description', 'An edit')
  await page.click('Reply')
  await page.fill('Reply', 'A reply')
  const disk = { drafts: new Drafts(host.dataDir, host.scheduler) }
  await expect.poll(() => draftTexts(disk)).toEqual(['A comment', 'A reply', 'An edit'])
  disk.drafts.dispose()

  const second = await openPage(await open(maintainer, { dataDir: host.dataDir }), id)
  expect(second.field('Comment').value).toBe('A comment')
  expect(second.field('Description').value).toBe('An edit')
  expect(second.post('Why?').field('Reply').value).toBe('A reply')
})

test('a discard is undone, and Escape puts the draft aside', async () => {
  const { page, host } = await patchPage()
  await typeComment(page, 'A comment')
  await expect.poll(() => draftTexts(host)).toEqual(['A comment'])
  await page.part('Comment composer').click('Discard')
  await expect.poll(() => draftTexts(host)).toEqual([])
  await page.click('Undo')
  await expect.poll(() => document.activeElement.value).toBe('A comment')
  await page.press('Comment', 'Escape')
  expect(page.button('Unsent draft: A comment')).toBeDefined()
})

async function withFaultyRad() {
  let rad
  const made = await patchPage(({ sandbox, settings }) => {
    rad = faultyRad(sandbox)
    settings['advanced.pathToRadBinary'] = rad.path
  })
  await typeComment(made.page, 'Patient')
  return { ...made, rad }
}

test('text outlives failed writes, and then posts once', async () => {
  const { page, maintainer, id, rad } = await withFaultyRad()
  const composer = page.part('Comment composer')
  for (const [button, reason] of Object.entries({ 'Add Comment': 'first fault', Retry: 'second fault' })) {
    rad.on('cob update', `echo "✗ Error: ${reason}"; exit 1`)
    await composer.click(button)
    await expect.poll(() => page.texts('[role=alert]').join()).toContain(reason)
    expect(page.field('Comment').value).toBe('Patient')
  }
  rad.mend()
  await composer.click('Retry')
  await expect.poll(() => page.field('Comment')).toBeUndefined()
  expect(page.all('article')).toHaveLength(1)
  expect(maintainer.comments(id)).toEqual(['Patient'])
})

test('a send that fails after its page was closed says so, and leads back to the draft', async () => {
  const { page, host, rad } = await withFaultyRad()
  rad.on('cob update', 'echo "✗ Error: a fault"; exit 1')
  await page.click('Add Comment')
  while (!page.requests.some(({ method }) => method === 'send')) await new Promise(setImmediate)
  page.close()
  await expect.poll(() => host.ui.told.map(({ message }) => message).join()).toMatch(/kept as a draft.*a fault/)
  host.ui.press('Open Draft')
  expect((await openShownPage(host)).field('Comment').value).toBe('Patient')
})

test('a new issue is opened from its page, which gives way to the issue’s', async () => {
  const { host } = await patchPage()
  const form = await openPage(host, { type: 'new-issue' })
  await form.fill('Title', 'Unknown units')
  await form.fill('Description', 'They pass.')
  await form.click('Open Issue')
  await expect.poll(() => form.closed).toBe(true)
  expect((await openShownPage(host)).texts('h1')).toEqual(['Unknown units'])
})

test('a branch becomes a patch, and then a revision, with a word on what is left out', async () => {
  const { host, maintainer } = await patchPage()
  maintainer.git('switch', '--create', 'topic')
  maintainer.commit('Mine\n\nThe reason.', { mine: '' })
  await host.run('createPatch')
  const form = await openShownPage(host)
  expect(form.field('Title').value).toBe('Mine')
  host.ui.type(join(maintainer.path, 'mine'), 'More')
  await expect.poll(form.text).toContain('These are in no commit, so they will not be pushed: unsaved edits to mine.')
  await form.click('mine')
  await expect.poll(() => host.ui.shown.at(-1).type).toBe('showDiff')
  await form.click('Open Patch')
  await expect.poll(() => form.closed).toBe(true)
  const { id } = host.ui.shown.at(-1).what[0]

  const head = maintainer.commit('More', { more: '' })
  await host.run('updatePatch')
  const update = await openShownPage(host)
  await update.fill('Note', 'With more')
  await update.click('Push Revision')
  await expect.poll(() => update.closed).toBe(true)
  expect((await host.patch(id)).revisions).toMatchObject([{ body: 'The reason.' }, { head, body: 'With more' }])
})
