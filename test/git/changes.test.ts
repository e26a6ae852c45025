import { chmodSync, mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { numbered } from '../../sandbox/sample-text.ts'
import { readVersion } from '../../src/git/blobs'
import { describeChange } from '../../src/model/changes/change'
import { open, project } from '../support/host'

/** Opens a patch that makes `change`, and gives what each file's row would say. */
async function changesOf(before, change) {
  const { maintainer, contributor } = project(before)
  contributor.git('switch', '--create', 'topic')
  contributor.commit('Change', change(contributor) ?? {})
  const id = contributor.pushPatch()
  const { repository, patch } = await open(maintainer)
  const files = await repository.diffs.files((await patch(id)).revisions[0])
  const notes = Object.fromEntries(files.map((file) => [file.path, describeChange(file).join(', ')]))
  const content = async (path) =>
    (await readVersion(repository.storage, files.find((file) => file.path === path).new)).toString()
  return { notes, content }
}

const plain = { 'a.txt': 'a\n' }
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le')

test('moves, modes, line ends and binary files are each described', async () => {
  const before = {
    'a/x.py': numbered(9, 'x'),
    'a/y.py': numbered(9, 'y'),
    'run.sh': 'true\n',
    'lf.txt': 'a\nb\n',
    'crlf.txt': 'one\r\ntwo\r\nthree\r\n',
    'old.png': Buffer.from('\x89PNG\0one', 'latin1'),
    'wide.txt': utf16('one\n'),
  }
  const { notes } = await changesOf(before, ({ path }) => {
    chmodSync(join(path, 'run.sh'), 0o755)
    return {
      'a/x.py': null,
      'b/x.py': before['a/x.py'],
      'a/y.py': null,
      'b/y.py': before['a/y.py'].replace('y 5', 'five'),
      'lf.txt': 'a\r\nb\r\n',
      'crlf.txt': 'one\r\n2\r\nthree\r\n',
      'old.png': Buffer.from('\x89PNG\0two', 'latin1'),
      'data.bin': Buffer.of(1, 0, 2),
      'wide.txt': utf16('two\n'),
    }
  })
  expect(notes).toEqual({
    'b/x.py': 'a/x.py → b/x.py, content unchanged',
    'b/y.py': 'a/y.py → b/y.py, +1 −1',
    'run.sh': 'mode 100644 → 100755, content unchanged',
    'lf.txt': 'line ends changed',
    'crlf.txt': '+1 −1',
    'old.png': 'image',
    'data.bin': 'binary',
    'wide.txt': '',
  })
})

test('a file of any name has its own content', async () => {
  const names = [
    'my notes.txt',
    'Ünï/çode.md',
    '-rf',
    'tab\there',
    'line\nbreak',
    '"quoted"',
    'a?b#c%20',
    ':(top)x',
    'back\\slash',
  ]
  const { content } = await changesOf(plain, () => Object.fromEntries(names.map((name) => [name, `in ${name}`])))
  for (const name of names) expect(await content(name)).toBe(`in ${name}`)
})

test('names that are not UTF-8 are told apart', async () => {
  const { content } = await changesOf(plain, ({ peer, path }) => {
    const git = (input, ...args) => peer.run('git', args, { cwd: path, input })
    // Only into the index, since macOS refuses a file with such a name.
    for (const byte of [0xe8, 0xe9]) {
      const [blob, name] = [git(`byte ${byte}`, 'hash-object', '-w', '--stdin'), String.fromCharCode(byte)]
      git(Buffer.from(`100644 ${blob}\t${name}\n`, 'latin1'), 'update-index', '--index-info')
      git(Buffer.from(`${name}\n`, 'latin1'), 'update-index', '--skip-worktree', '--stdin')
    }
  })
  expect(await content('\\xE8')).toBe('byte 232')
  expect(await content('\\xE9')).toBe('byte 233')
})

test('a symbolic link shows its target’s name, not its content', async () => {
  const { notes, content } = await changesOf(plain, ({ path }) => symlinkSync('/etc/passwd', join(path, 'link')))
  expect(notes.link).toBe('symbolic link, +1 −0')
  expect(await content('link')).toBe('/etc/passwd')
})

test('a submodule shows its commit', async () => {
  const { notes, content } = await changesOf(plain, (checkout) => {
    mkdirSync(join(checkout.path, 'module'))
    checkout.git('update-index', '--add', '--cacheinfo', `160000,${'1'.repeat(40)},module`)
  })
  expect(notes.module).toBe('submodule')
  expect(await content('module')).toBe(`Subproject commit ${'1'.repeat(40)}\n`)
})

test('a file over the limit is listed, and it alone is refused', async () => {
  const { content } = await changesOf(plain, () => ({ huge: Buffer.alloc(51_000_000), small: 'fine' }))
  await expect(content('huge')).rejects.toThrow('This file is 51 MB, over the limit of 50 MB.')
  expect(await content('small')).toBe('fine')
})
