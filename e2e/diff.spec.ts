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

test('every kind of change opens readable, with no checkout', async ({ sandbox, start }) => {
  const before = { ...encoded('three'), 'a/x.py': numbered(9), 'run.sh': 'true\n', 'lf.txt': 'a\n', 'old.png': picture }
  const { maintainer, contributor } = twoPeers(sandbox, before)
  chmodSync(join(contributor.path, 'run.sh'), 0o755)
  contributor.openPatch('All kinds', {
    ...encoded('drei'),
    ...{ 'a/x.py': null, 'b/x.py': numbered(9), 'lf.txt': 'a\r\n', 'data.bin': Buffer.of(1, 0, 2) },
    ...{
      'old.png': Buffer.concat([picture, Buffer.of(0)]),
      'new.png': Buffer.concat([picture.subarray(0, -12), picture]),
    },
    ...{ 'my notes?#%.txt': 'spaced\n', 'Ünï/çode.md': 'accented\n' },
  })
  const editor = await start(maintainer, { 'files.encoding': 'windows1252' })
  await editor.expand('All kinds')
  for (const label of [
    /a\/x.py → b\/x.py, content unchanged/,
    /run.sh.*100644 → 100755/,
    /^lf.txt.*line ends changed/,
    /data.bin.*binary/,
  ])
    await expect(editor.row(label)).toBeVisible()

  for (const name of Object.keys(encoded(''))) {
    await editor.row(name).click()
    await expect(editor.activeTab).toContainText(name)
    for (const side of ['original', 'modified'])
      await expect(editor.line(name === 'crlf.txt' ? 'cafe' : 'café', side)).toBeVisible()
    await expect(editor.line('drei', 'modified')).toBeVisible()
    await expect(editor.code('modified').locator('.view-overlays .line-insert')).toHaveCount(1)
  }
  for (const [name, content] of [
    ['my notes?#%.txt', 'spaced'],
    ['çode.md', 'accented'],
  ]) {
    await editor.row(name).click()
    await expect(editor.activeTab).toContainText(name)
    await expect(editor.line(content, 'modified')).toBeVisible()
  }
  for (const [name, count] of [
    ['new.png', 1],
    ['old.png', 2],
  ]) {
    await editor.row(name).click()
    const widths = async () => {
      const frames = editor.window.frames().filter((frame) => !frame.isDetached())
      return (
        await Promise.all(
          frames.map((frame) =>
            frame.evaluate(() => document.querySelector('body.image img')?.naturalWidth).catch(() => 0),
          ),
        )
      ).filter(Boolean)
    }
    await expect.poll(async () => (await widths()).length).toBe(count)
  }

  await editor.rowMenu(editor.row('bom.txt'), 'Open Original Version')
  await expect(editor.line('three')).toBeVisible()
  await editor.rowMenu(editor.row('All kinds'), 'Open All Changes')
  await expect(editor.activeTab).toContainText(/All kinds.*12 files/)
  await expect(editor.window.locator('.multiDiffEntry').first()).toBeVisible()
  expect(maintainer.git('status', '--short', '--branch')).toBe('## main...rad/main')
})

test('a huge patch is listed whole and takes comments on last lines; one without commits says so', async ({
  sandbox,
  start,
}) => {
  const { maintainer, contributor } = twoPeers(sandbox, { 'big.txt': numbered(30_000, 'old') })
  const small = Array.from({ length: 500 }, (_, index) => [
    `small/${String(index).padStart(3, '0')}.txt`,
    `first\nlast ${index}`,
  ])
  const { id } = contributor.openPatch('Huge', {
    'big.txt': numbered(30_000, 'new').trim(),
    ...Object.fromEntries(small),
  })
  const [forge, peer] = [new Forge(maintainer), new Author('peer')]
  const bare = forge.patch(peer, 'No commits', maintainer.git('rev-parse', 'HEAD'), '1'.repeat(40), { related: [] })
  forge.entry('patch', bare, peer, [{ type: 'revision.comment', revision: bare, body: 'Still here' }])
  forge.flush()
  const editor = await start(maintainer)

  await editor.expand('No commits')
  await expect(editor.row('The commits have not arrived')).toBeVisible()
  await editor.openPatch('No commits')
  await expect(editor.page.getByText('Still here')).toBeVisible()
  await expect(editor.button('Fetch')).toBeVisible()

  await editor.openPatch('Huge')
  await expect(editor.button('501 files changed')).toBeVisible()
  for (const [path, first, last] of [
    ['big.txt', 'new 1', 'new 30000'],
    ['small/499.txt', 'first', 'last 499'],
  ]) {
    await editor.run('Radicle: Open Changes of a File')
    await editor.pick('Huge')
    await editor.answer('Which file?', path)
    await editor.line(first, 'modified').click()
    await editor.keyboard.press('Control+End')
    await editor.line(last, 'modified').click()
    await editor.startThread('Last', 'modified')
    await editor.threadButton('Last', 'Add Comment')
    await expect(editor.thread('Last')).toContainText(/Line (30000|2)/)
  }
  const stored = () => Object.values(maintainer.show(id).revisions[id].discussion.comments)
  await expect
    .poll(() =>
      stored()
        .map(({ location }) => `${location.path}:${location.new.range.start}`)
        .sort(),
    )
    .toEqual(['big.txt:30000', 'small/499.txt:2'])
})
