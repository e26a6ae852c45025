import { expect, test } from 'vitest'
import { numbered } from '../../../sandbox/sample-text.ts'
import { describeKind, isEditable } from '../../../src/model/merging/conflicts'
import { keepSide } from '../../../src/writing/merging/answering'
import { statesOf } from '../../../src/writing/merging/file-states'
import { finishResolving, resolutionsOf } from '../../../src/writing/merging/resolution'
import { executable, link, plainConflict, submodule } from '../../support/conflicts'

const long = numbered(20)
const pointer = (digit) => `version https://git-lfs.github.com/spec/v1\noid sha256:${digit.repeat(64)}\nsize 9\n`
const unmergeable = { '.gitattributes': 'a -merge' }

/** Each is what the box says, then the trees of the ancestor, of main and of the patch. */
const cases = {
  'both changed': ['a: both changed it', { a: 'a\n' }, { a: 'main\n' }, { a: 'patch\n' }],
  'both added': ['a: both added it', {}, { a: 'main\n' }, { a: 'patch\n' }],
  'deleted by the patch': ['a: the patch deleted it, and main changed it', { a: 'a\n' }, { a: 'main\n' }, {}],
  'deleted by main': ['a: main deleted it, and the patch changed it', { a: 'a\n' }, {}, { a: 'patch\n' }],
  'moved and deleted': ['b: main deleted a, and the patch moved it here', { a: long }, {}, { b: long }],
  'moved to two names': ['a: main moved it to b, and the patch moved it to c', { a: long }, { b: long }, { c: long }],
  'moved to two names, with clashing edits': [
    'a: main moved it to b, and the patch moved it to c',
    ...[{ a: long }, { b: `${long}main\n` }, { c: `${long}patch\n` }],
  ],
  'a file against main’s folder': [
    'docs: main has a folder here, and the patch has a file',
    ...[{}, { 'docs/a': 'a\n', 'docs/deep/b': 'b\n' }, { docs: 'patch\n' }],
  ],
  'a folder against main’s file': [
    'docs: main has a file here, and the patch has a folder',
    ...[{}, { docs: 'main\n' }, { 'docs/a': 'a\n' }],
  ],
  'a file in place of a folder that main changed': [
    'docs: main has a folder here, and the patch has a file',
    ...[{ 'docs/a': 'a\n', 'docs/b': 'b\n' }, { 'docs/a': 'main\n', 'docs/b': 'b\n' }, { docs: 'patch\n' }],
  ],
  'a folder in place of a file that main changed': [
    'in/docs: main has a file here, and the patch has a folder',
    ...[{ 'in/docs': 'a\n' }, { 'in/docs': 'main\n' }, { 'in/docs/a': 'patch\n' }],
  ],
  'a link against a folder': [
    'docs: main has a folder here, and the patch has a symbolic link',
    ...[{}, { 'docs/a': 'a\n' }, { docs: link('elsewhere') }],
  ],
  'a link against a file': [
    'a: main has a file here, and the patch has a symbolic link',
    ...[{ a: 'a\n' }, { a: 'main\n' }, { a: link('b') }],
  ],
  'a link against a submodule': [
    'a: main has a submodule here, and the patch has a symbolic link',
    ...[{}, { a: submodule('1') }, { a: link('b') }],
  ],
  'a link': ['a: both changed this symbolic link', { a: link('a0') }, { a: link('a1') }, { a: link('a2') }],
  'a submodule': ['a: both changed this submodule', ...['1', '2', '3'].map((digit) => ({ a: submodule(digit) }))],
  'a binary file': ['a: both changed this binary file', { a: '\0a' }, { a: '\0main' }, { a: '\0patch' }],
  'a file in Git LFS': ['a: both changed this binary file', ...['1', '2', '3'].map((digit) => ({ a: pointer(digit) }))],
  'a mode': ['a: both added it, and only the patch made it executable', {}, { a: 'mode' }, { a: executable('mode') }],
  'a mode and text': [
    'a: both added it; only main made it executable',
    {},
    { a: executable('main\n') },
    { a: 'patch\n' },
  ],
  'a file marked -merge': [
    'a: both changed it, and its attributes stop git from merging it by lines',
    ...[long, `main\n${long}`, `${long}patch\n`].map((a) => ({ ...unmergeable, a })),
  ],
  'a name that is not UTF-8': ['caf\\xE9: both added it', {}, { 'caf\xe9': 'main\n' }, { 'caf\xe9': 'patch\n' }],
}

async function keep(conflict, side) {
  const { repository, id } = conflict
  const open = await conflict.open()
  const said = open.conflicted.map(({ path, kind }) => `${path}: ${describeKind(kind, 'main')}`)
  for (const file of open.conflicted) await keepSide(repository, id, open, file, side)
  await finishResolving(repository, id)
  const [tree] = (await resolutionsOf(repository, id)).values()
  return { said, tree, open }
}

/** One merge with each of these cases in a folder of its name. Its lines name it too, or git would see moves. */
function allAtOnce(names) {
  const own = (name, file) =>
    typeof file === 'string' && !/^version/.test(file) ? file.replaceAll('\n', ` # ${name}\n`) : file
  const folder = (name, at) =>
    Object.entries({ other: 'other\n', ...cases[name][at] }).map(([path, file]) => [
      `${folderOf(name)}/${path}`,
      own(folderOf(name), file),
    ])
  return plainConflict(...[1, 2, 3].map((at) => Object.fromEntries(names.flatMap((name) => folder(name, at)))))
}

const folderOf = (name) => name.replace(/\W+/g, '-')

test.each(['ours', 'theirs'])(
  'each kind of conflict is named, and keeping %s gives that side’s files',
  async (side) => {
    const conflict = await allAtOnce(Object.keys(cases))
    const { said, tree, open } = await keep(conflict, side)
    for (const [name, [words]] of Object.entries(cases)) {
      const folder = `${folderOf(name)}/`
      const own = said.filter((line) => line.startsWith(folder)).map((line) => line.replaceAll(folder, ''))
      expect.soft(own, name).toEqual([words])
    }
    expect(conflict.git('diff', '--name-status', open[side], tree)).toBe('')
    expect(conflict.git('ls-files', '--others', '--modified'), 'the files on disk are the result').toBe('')
  },
)

test('a name that git could take for a pattern stands for itself', async () => {
  const conflict = await plainConflict(
    { a: 'a\n' },
    ...['main\n', 'patch\n'].map((text) => ({ a: 'a\n', ':(top)*': text })),
  )
  conflict.write('notes', 'mine\n')
  await keep(conflict, 'theirs')
  expect(conflict.git('status', '--short')).toBe('M  :(top)*\n?? notes')
})

test('a file that was moved to two names keeps the edits that do not clash', async () => {
  const conflict = await plainConflict({ a: long }, { b: `main\n${long}` }, { c: `${long}patch\n` })
  const { tree } = await keep(conflict, 'ours')
  expect(conflict.git('ls-tree', '--name-only', tree)).toBe('b')
  expect(conflict.git('show', `${tree}:b`)).toBe(`main\n${long}patch`)
})

test('a file that main moved and both changed keeps its new name', async () => {
  const conflict = await plainConflict({ a: long }, { b: `${long}main\n` }, { a: `${long}patch\n` })
  const { said, tree } = await keep(conflict, 'theirs')
  expect(said).toEqual(['b: both changed it'])
  expect(conflict.git('ls-tree', '--name-only', tree)).toBe('b')
  expect(conflict.git('show', `${tree}:b`)).toBe(`${long}patch`)
})

test.each([
  ['ours', 'new/a\nnew/b'],
  ['theirs', 'new/a\nold/b'],
])('a new file in a folder that main moved goes where %s has that folder', async (side, names) => {
  const conflict = await plainConflict({ 'old/a': long }, { 'new/a': long }, { 'old/a': long, 'old/b': 'b\n' })
  const { said, tree } = await keep(conflict, side)
  expect(said).toEqual(['new/b: the patch put it at old/b, and main moved that folder here'])
  expect(conflict.git('ls-tree', '-r', '--name-only', tree)).toBe(names)
})

test('only text that both sides have can be resolved by editing', async () => {
  const conflict = await plainConflict(
    { text: 'a\n', gone: 'gone\n', binary: '\0' },
    { text: 'main\n', binary: '\0main' },
    { text: 'patch\n', gone: 'patch\n', binary: '\0patch' },
  )
  const { conflicted } = await conflict.open()
  expect(conflicted.filter(({ kind }) => isEditable(kind)).map(({ path }) => path)).toEqual(['text'])
})

test('staging everything does not let through a name that git made up', async () => {
  const conflict = await plainConflict({}, { 'docs/a': 'a\n' }, { docs: 'patch\n' })
  conflict.git('add', '--all')
  await expect(finishResolving(conflict.repository, conflict.id)).rejects.toThrow('Conflicts are left in docs.')
})

test('staging a file as git left it is no answer, where git leaves no markers', async () => {
  const names = ['deleted by main', 'a binary file', 'a file marked -merge', 'a mode', 'moved to two names']
  const conflict = await allAtOnce(names)
  conflict.git('add', '--all')
  expect(await statesOf(await conflict.open())).toMatchObject(names.map(() => ({ state: 'staged' })))
  await expect(finishResolving(conflict.repository, conflict.id)).rejects.toThrow('You have yet to mark')
})
