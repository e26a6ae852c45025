import { execFileSync } from 'node:child_process'
import { chmodSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { keyFile } from '../../../src/radicle/profile'
import { branchOf } from '../../support/folding'

/** Ten lines, of which some are replaced, by their number. */
const text = (changes = {}) => Array.from({ length: 10 }, (_, at) => changes[at + 1] ?? `line ${at + 1}\n`).join('')
const [one, two] = [{ 2: 'one\n' }, { 8: 'two\n' }]
const series = [
  ['Base', { a: text() }],
  ['One', { a: text(one) }],
  ['Two', { a: text({ ...one, ...two }) }],
]

test('whole files go to the commit that made them, and the unclear ones only where the person says', async () => {
  const branch = await branchOf([
    ['Base', { old: 'old\n', place: 'a file\n' }],
    ['One', { image: 'a\0b', script: 'run\n', 'misnamed.txt': text(), stray: 'stray\n' }],
    ['Two', { other: 'other\n' }],
  ])
  branch.write({ image: 'a\0c', 'misnamed.txt': null, 'né w.txt': text(one), stray: null, old: null, place: null })
  branch.write({ 'place/inner': 'now a folder\n', secret: 'not for anyone\n' })
  chmodSync(join(branch.root, 'script'), 0o755)
  symlinkSync('other', join(branch.root, 'link'))
  const disk = branch.disk()
  await expect(branch.fold(({ path }) => (path === 'place/inner' ? 'One' : undefined))).rejects.toThrow(
    'takes the place of place',
  )
  await branch.fold(({ path }) => ({ 'place/inner': 'Two', place: 'One', link: 'new' })[path], 'Link')
  branch.git('config', 'core.quotePath', 'false')
  expect(branch.log()).toBe('One: A image A né w.txt D place A script Two: A other A place/inner Link: A link')
  expect(branch.git('status', '--short')).toBe(' D old\n?? secret')
  expect(branch.git('diff', 'HEAD~2', '--', 'image', 'script', 'né w.txt'), 'what One lacks of its files').toBe('')
  expect(branch.disk()).toEqual(disk)
})

test('edits are stored through line-end conversion and filters, with or without a final line break', async () => {
  const attributes = '*.crlf text eol=crlf\n*.up filter=up\n'
  const branch = await branchOf([
    ['Base', { '.gitattributes': attributes }],
    ['One', { 'a.crlf': 'a\nb\n', 'a.up': 'A\nB\n', raw: 'a\r\nb\r\n', open: 'a\nb' }],
    ['Two', { other: '' }],
  ])
  branch.git('config', 'filter.up.clean', 'tr a-z A-Z')
  branch.write({ 'a.crlf': 'a\r\nc\r\n', 'a.up': 'a\nc\n', raw: 'a\r\nc\r\n', open: 'a\nb\nc' })
  await branch.fold()
  const stored = Object.fromEntries(
    ['a.crlf', 'a.up', 'raw', 'open'].map((path) => [path, branch.run(['show', `HEAD~:${path}`])]),
  )
  expect(stored).toEqual({ 'a.crlf': 'a\nc\n', 'a.up': 'A\nC\n', raw: 'a\r\nc\r\n', open: 'a\nb\nc' })
  expect(branch.git('status', '--short')).toBe('')
})

test('what was staged and left out stays staged, and Undo brings back the index', async () => {
  const branch = await branchOf(series)
  branch.write({ a: text({ 2: 'first try\n', 5: 'staged\n', ...two }), planned: 'soon\n' })
  branch.git('add', 'a')
  branch.git('add', '--intent-to-add', 'planned')
  branch.write({ a: text({ 2: 'second try\n', 5: 'staged\n', ...two, 10: 'unstaged\n' }) })
  const state = () => branch.git('status', '--porcelain=2', '--branch')
  const before = state()
  await branch.fold(({ path }) => (path === 'planned' ? 'Two' : undefined))
  expect(branch.run(['show', 'HEAD~:a'])).toBe(text({ 2: 'second try\n' }))
  expect(branch.run(['show', ':a'])).toBe(text({ 2: 'second try\n', 5: 'staged\n', ...two }))
  await branch.undo()
  expect(state()).toBe(before)
})

test('fixup commits are folded too, trailers stay last, and one that builds on a later commit stays', async () => {
  const branch = await branchOf([
    series[0],
    ['One\n\nAcked-by: Ann <ann@example.com>', { a: text(one) }],
    series[2],
    ['fixup! One', { a: text({ 2: 'fixed\n', ...two }), b: 'b\n' }],
    ['squash! One\n\nMore words', { b: 'more\n' }],
    ['fixup! One', { a: text({ 2: 'fixed\n', 8: 'needs two\n' }) }],
  ])
  branch.write({ a: text({ 2: 'edited\n', 8: 'needs two\n' }) })
  await branch.fold()
  expect(branch.log()).toBe('One: M a A b Two: M a fixup! One: M a')
  expect(branch.git('log', '-1', '--format=%an%n%B', 'HEAD~2')).toBe(
    'Author 1\nOne\n\nMore words\n\nAcked-by: Ann <ann@example.com>',
  )
  expect(branch.run(['show', 'HEAD~2:a', 'HEAD~2:b'])).toBe(`${text({ 2: 'edited\n' })}more\n`)
})

test('a merge in the series stays a merge with its own work, and takes no edit', async () => {
  const branch = await branchOf(series.slice(0, 2))
  branch.git('switch', 'main')
  branch.write({ a: text({ 5: 'main\n' }) })
  branch.git('commit', '--all', '--message=Main')
  branch.git('switch', 'topic')
  branch.git('merge', '--no-commit', 'main')
  branch.write({ a: text({ ...one, 5: 'main\n', 9: 'mended\n' }) })
  branch.git('commit', '--all', '--message=Merge')
  branch.write({ a: text({ 2: 'edited\n', 5: 'main, edited\n', 9: 'mended\n' }) })
  await branch.fold()
  expect(branch.git('rev-parse', 'HEAD^2')).toBe(branch.git('rev-parse', 'main'))
  expect(branch.run(['show', 'HEAD^:a'])).toBe(text({ 2: 'edited\n' }))
  expect(branch.run(['show', 'HEAD:a'])).toBe(text({ 2: 'edited\n', 5: 'main\n', 9: 'mended\n' }))
})

test('an edit can go to a commit from before its file was renamed, but not from before its lines', async () => {
  const branch = await branchOf([...series, ['Move', { a: null, b: text({ ...one, ...two }) }]])
  branch.write({ b: text({ 2: 'edited\n', 8: 'too\n' }) })
  await expect(branch.fold(() => 'One')).rejects.toThrow('builds on a later commit')
  await branch.fold(({ hunk }) => (hunk.start === 1 ? 'One' : 'Two'))
  expect(branch.log()).toBe('One: M a Two: M a Move: R100 a b')
})

test('a commit that an edit takes back whole is dropped, and that is said', async () => {
  const branch = await branchOf(series)
  branch.write({ a: text(two) })
  await branch.fold()
  expect(branch.log()).toBe('Two: M a')
  expect(readFileSync(join(branch.root, '.git/radicle-rewrite.json'), 'utf8')).toContain('Nothing was left of “One”')
})

test('hooks can refuse, and then nothing changes; otherwise the commits are signed', async () => {
  const branch = await branchOf(series)
  const head = branch.git('rev-parse', 'HEAD')
  branch.hook('pre-commit', '! git diff --cached | grep ^+TODO')
  branch.write({ a: text({ 2: 'TODO\n', ...two }) })
  await expect(branch.fold()).rejects.toThrow('Your pre-commit hook refused: +TODO')
  expect(branch.git('status', '--porcelain=2', '--branch')).toMatch(new RegExp(`oid ${head}.*\n1 \\.M `, 's'))

  const key = keyFile(branch.rewriter.radHome)
  mkdirSync(dirname(key))
  execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', key])
  branch.write({ '.git/config': `[commit]\ngpgSign\n[gpg]\nformat=ssh\n[user]\nsigningKey=${key}\n` })
  branch.hook('post-rewrite', 'cat > .git/rewritten')
  branch.write({ a: text({ ...one, 8: 'done\n' }) })
  await branch.fold()
  expect(branch.git('cat-file', 'commit', 'HEAD')).toContain('\ngpgsig ')
  expect(branch.git('rev-parse', 'HEAD~'), 'the commit that took no edit').toBe(branch.git('rev-parse', `${head}~`))
  expect(readFileSync(join(branch.root, '.git/rewritten'), 'utf8')).toBe(`${head} ${branch.git('rev-parse', 'HEAD')}\n`)
})

test('rewording passes the commit-msg hook, and the commit’s fixups go on naming it', async () => {
  const branch = await branchOf([...series, ['fixup! One', { b: '' }]])
  branch.hook('commit-msg', 'printf "\\nChecked: yes\\n" >> "$1"')
  await expect(branch.reword('HEAD~2', ' \n')).rejects.toThrow('needs a message')
  await branch.reword('HEAD~2', 'First\n\n# Why')
  expect(branch.log()).toBe('First: M a Two: M a fixup! First: A b')
  expect(branch.git('log', '-1', '--format=%an%n%B', 'HEAD~2')).toBe('Author 1\nFirst\n\n# Why\n\nChecked: yes')
})

test('a commit made after the edits were shown stops the fold', async () => {
  const branch = await branchOf(series)
  branch.write({ a: text({ 2: 'edited\n', ...two }) })
  const shown = await branch.plan()
  branch.git('commit', '--allow-empty', '--message=Unseen')
  await expect(branch.fold(undefined, '', shown)).rejects.toMatchObject({ code: 'moved' })
})
