import { chmodSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { Author, Forge } from '../sandbox/forge.ts'
import { twoPeers } from '../sandbox/network.ts'
import { numbered } from '../sandbox/sample-text.ts'
import { expect, test } from './fixtures.ts'

const picture = readFileSync('media/icon.png')
const encoded = (last) => ({
  'latin.txt': Buffer.from(`café\ntwo\n${last}\n`, 'latin1'),
  'wide.txt': Buffer.from(`\ufeffcafé\ntwo\n${last}\n`, 'utf16le'),
  'bom.txt': `\ufeffcafé\ntwo\n${last}\n`,
  'crlf.txt': `cafe\r\ntwo\r\n${last}\r\n`,
})

/** The maintainer's working copy, with a patch "All kinds" that makes every kind of change. */
function withAllKinds(sandbox) {
  const before = { ...encoded('three'), 'a/x.py': numbered(9), 'run.sh': 'true\n', 'lf.txt': 'a\n', 'old.png': picture }
  const { maintainer, contributor } = twoPeers(sandbox, before)
  chmodSync(join(contributor.path, 'run.sh'), 0o755)
  contributor.openPatch('All kinds', {
    ...encoded('drei'),
    'a/x.py': null,
    'b/x.py': numbered(9),
    'lf.txt': 'a\r\n',
    'data.bin': Buffer.of(1, 0, 2),
    'old.png': Buffer.concat([picture, Buffer.of(0)]),
    'new.png': Buffer.concat([picture.subarray(0, -12), picture]),
    'my notes?#%.txt': 'spaced\n',
    'Ünï/çode.md': 'accented\n',
  })
  return maintainer
}

test('a row names a move, a mode, line ends or a binary file', async ({ sandbox, open }) => {
  const editor = await open(withAllKinds(sandbox))
  await editor.expand('All kinds')
  await expect(editor.row(/a\/x.py → b\/x.py, content unchanged/)).toBeVisible()
  await expect(editor.row(/run.sh.*100644 → 100755/)).toBeVisible()
  await expect(editor.row(/^lf.txt.*line ends changed/)).toBeVisible()
  await expect(editor.row(/data.bin.*binary/)).toBeVisible()
})

test('text in any encoding opens readable, with no checkout', async ({ sandbox, open }) => {
  const maintainer = withAllKinds(sandbox)
  const editor = await open(maintainer, { 'files.encoding': 'windows1252' })
  for (const name of Object.keys(encoded(''))) {
    await editor.openDiff('All kinds', name)
    await expect(editor.activeTab).toContainText(name)
    for (const side of ['original', 'modified'])
      await expect(editor.line(name === 'crlf.txt' ? 'cafe' : 'café', side)).toBeVisible()
    await expect(editor.line('drei', 'modified')).toBeVisible()
    await expect(editor.code('modified').locator('.view-overlays .line-insert')).toHaveCount(1)
  }
  expect(maintainer.git('status', '--short', '--branch')).toBe('## main...rad/main')
})

test('a file opens whatever its name', async ({ sandbox, open }) => {
  const editor = await open(withAllKinds(sandbox))
  for (const [name, content] of Object.entries({ 'my notes?#%.txt': 'spaced', 'çode.md': 'accented' })) {
    await editor.openDiff('All kinds', name)
    await expect(editor.activeTab).toContainText(name)
    await expect(editor.line(content, 'modified')).toBeVisible()
  }
})

test('a new image shows one picture, and a changed one two', async ({ sandbox, open }) => {
  const editor = await open(withAllKinds(sandbox))
  const widthIn = (frame) => frame.evaluate(() => document.querySelector('body.image img')?.naturalWidth).catch(() => 0)
  const pictures = async () => (await Promise.all(editor.window.frames().map(widthIn))).filter(Boolean).length
  await editor.openDiff('All kinds', 'new.png')
  await expect.poll(pictures).toBe(1)
  await editor.openDiff('All kinds', 'old.png')
  await expect.poll(pictures).toBe(2)
})

test('a file’s original version opens by itself', async ({ sandbox, open }) => {
  const editor = await open(withAllKinds(sandbox))
  await editor.expand('All kinds')
  await editor.rowMenu(editor.row('bom.txt'), 'Open Original Version')
  await expect(editor.line('three')).toBeVisible()
})

test('all changes open in one editor, with no checkout', async ({ sandbox, open }) => {
  const maintainer = withAllKinds(sandbox)
  const editor = await open(maintainer)
  await editor.rowMenu(editor.row('All kinds'), 'Open All Changes')
  await expect(editor.activeTab).toContainText(/All kinds.*12 files/)
  await expect(editor.window.locator('.multiDiffEntry').first()).toBeVisible()
  expect(maintainer.git('status', '--short', '--branch')).toBe('## main...rad/main')
})

test('a patch whose commits have not arrived says so, and shows its discussion', async ({ sandbox, open }) => {
  const { maintainer } = twoPeers(sandbox, { 'a.txt': 'a\n' })
  const [forge, peer] = [new Forge(maintainer), new Author('peer')]
  const id = forge.patch(peer, 'No commits', maintainer.git('rev-parse', 'HEAD'), '1'.repeat(40), { related: [] })
  forge.entry('patch', id, peer, [{ type: 'revision.comment', revision: id, body: 'Still here' }])
  forge.flush()
  const editor = await open(maintainer)

  await editor.expand('No commits')
  await expect(editor.row('The commits have not arrived')).toBeVisible()
  await editor.openPatch('No commits')
  await expect(editor.page.getByText('Still here')).toBeVisible()
  await expect(editor.page.getByRole('region', { name: 'Merge' }).getByRole('button', { name: 'Fetch' })).toBeVisible()
})

test('a huge patch takes comments on its last line and in its last file', async ({ sandbox, open }) => {
  const { maintainer, contributor } = twoPeers(sandbox, { 'big.txt': numbered(30_000, 'old') })
  const small = Array.from({ length: 500 }, (_, index) => [
    `small/${String(index).padStart(3, '0')}.txt`,
    `first\nlast ${index}`,
  ])
  const { id } = contributor.openPatch('Huge', {
    'big.txt': numbered(30_000, 'new').trim(),
    ...Object.fromEntries(small),
  })
  const editor = await open(maintainer)
  await editor.openPatch('Huge')
  await expect(editor.button('501 files changed')).toBeVisible()

  for (const { path, first, last, line } of [
    { path: 'big.txt', first: 'new 1', last: 'new 30000', line: 30_000 },
    { path: 'small/499.txt', first: 'first', last: 'last 499', line: 2 },
  ]) {
    await editor.run('Radicle: Open Changes of a File')
    await editor.pick('Huge')
    await editor.answer('Which file?', path)
    // Once it has worked out the diff, the editor jumps to the first change.
    await expect(editor.line(first, 'modified')).toBeVisible()
    await expect(editor.code('modified').locator('.view-overlays .line-insert').first()).toBeVisible()
    await editor.line(first, 'modified').click()
    await editor.keyboard.press(process.platform === 'darwin' ? 'Meta+ArrowDown' : 'Control+End')
    await editor.line(last, 'modified').click()
    await editor.startThread('Last', 'modified')
    await editor.threadButton('Last', 'Add Comment')
    await expect(editor.thread('Last')).toContainText(`Line ${line}`)
  }
  const stored = () => Object.values(maintainer.show(id).revisions[id].discussion.comments)
  const places = () => stored().map(({ location }) => `${location.path}:${location.new.range.start}`)
  await expect.poll(() => places().sort()).toEqual(['big.txt:30000', 'small/499.txt:2'])
})
