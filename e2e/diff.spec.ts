import { readFileSync } from 'node:fs'
import { twoPeers } from '../sandbox/network.ts'
import { numbered } from '../sandbox/sample-text.ts'
import { expect, test } from './fixtures.ts'
import { chord } from './reviewing-by-keys.ts'

const picture = readFileSync('media/icon.png')
const encoded = (last) => ({
  'latin.txt': Buffer.from(`café\ntwo\n${last}\n`, 'latin1'),
  'wide.txt': Buffer.from(`\ufeffcafé\ntwo\n${last}\n`, 'utf16le'),
  'bom.txt': `\ufeffcafé\ntwo\n${last}\n`,
  'crlf.txt': `cafe\r\ntwo\r\n${last}\r\n`,
})

test('text opens readable in any encoding and under any name, with no checkout', async ({ sandbox, open }) => {
  const { maintainer, contributor } = twoPeers(sandbox, encoded('three'))
  contributor.openPatch('Texts', { ...encoded('drei'), 'my notes?#%.txt': 'spaced\n', 'Ünï/çode.md': 'accented\n' })
  const editor = await open(maintainer, { 'files.encoding': 'windows1252' })
  for (const name of Object.keys(encoded(''))) {
    await editor.openDiff('Texts', name)
    await expect(editor.activeTab).toContainText(name)
    for (const side of ['original', 'modified'])
      await expect(editor.line(name === 'crlf.txt' ? 'cafe' : 'café', side)).toBeVisible()
    await expect(editor.line('drei', 'modified')).toBeVisible()
    await expect(editor.code('modified').locator('.view-overlays .line-insert')).toHaveCount(1)
  }
  for (const [name, content] of Object.entries({ 'my notes?#%.txt': 'spaced', 'çode.md': 'accented' })) {
    await editor.openDiff('Texts', name)
    await expect(editor.activeTab).toContainText(name)
    await expect(editor.line(content, 'modified')).toBeVisible()
  }
  await editor.rowMenu(editor.row('bom.txt'), 'Open Original Version')
  await expect(editor.line('three')).toBeVisible()
  expect(maintainer.git('status', '--short', '--branch')).toBe('## main...rad/main')
})

test('a new image shows one picture, and a changed one two', async ({ sandbox, open }) => {
  const { maintainer, contributor } = twoPeers(sandbox, { 'old.png': picture })
  contributor.openPatch('Images', {
    'old.png': Buffer.concat([picture, Buffer.of(0)]),
    'new.png': Buffer.concat([picture.subarray(0, -12), picture]),
  })
  const editor = await open(maintainer)
  const widthIn = (frame) => frame.evaluate(() => document.querySelector('body.image img')?.naturalWidth).catch(() => 0)
  const pictures = async () => (await Promise.all(editor.window.frames().map(widthIn))).filter(Boolean).length
  await editor.openDiff('Images', 'new.png')
  await expect.poll(pictures).toBe(1)
  await editor.openDiff('Images', 'old.png')
  await expect.poll(pictures).toBe(2)
})

test('a notebook opens as text to take a comment, and from then on', async ({ sandbox, open }) => {
  const notebook = (code) => {
    const cell = { cell_type: 'code', metadata: {}, outputs: [], source: [code] }
    return JSON.stringify({ cells: [cell], metadata: {}, nbformat: 4, nbformat_minor: 2 }, null, 1)
  }
  const { maintainer, contributor } = twoPeers(sandbox, { 'n.ipynb': notebook('one') })
  contributor.openPatch('Notebook', { 'n.ipynb': notebook('two') })
  const editor = await open(maintainer)
  await editor.openDiff('Notebook', 'n.ipynb')
  await expect(editor.window.locator('.notebook-text-diff-editor')).toBeVisible()
  await chord(editor, 'c')
  await editor.typeInBox('On a cell')
  await editor.threadButton('On a cell', 'Add to Review')
  await expect(editor.thread('On a cell')).toContainText('Pending')
  await editor.closeEditors()
  await editor.openDiff('Notebook', 'n.ipynb')
  await expect(editor.thread('On a cell', 'modified')).toBeVisible()
})

test('the last line of a huge file takes a comment', async ({ sandbox, open }) => {
  const { maintainer, contributor } = twoPeers(sandbox, { 'big.txt': numbered(30_000, 'old') })
  const changed = numbered(100, 'old') + numbered(30_000, 'new').slice(numbered(100, 'new').length).trim()
  const { id } = contributor.openPatch('Huge', { 'big.txt': changed })
  const editor = await open(maintainer)
  await editor.openDiff('Huge', 'big.txt')
  await expect(editor.status(/^Ln 101, Col 1/), 'it opens at its first change').toBeVisible()
  await editor.line('new 101', 'modified').click()
  await editor.keyboard.press(process.platform === 'darwin' ? 'Meta+ArrowDown' : 'Control+End')
  await editor.line('new 30000', 'modified').click()
  await editor.startThread('Last', 'modified')
  await editor.threadButton('Last', 'Add Comment')
  await expect(editor.thread('Last')).toContainText('Line 30000')
  const stored = () => Object.values(maintainer.show(id).revisions[id].discussion.comments)
  await expect.poll(stored).toMatchObject([{ location: { path: 'big.txt', new: { range: { start: 30_000 } } } }])
})
