import { expect, test } from 'vitest'
import { inReadingOrder } from '../../src/compare/reading-order'
import { folderTree } from '../../src/model/changes/file-tree'
import { plainHistory } from '../support/history'

async function ordered(paths, attributes = {}, asTree = false) {
  const { diffs, commit } = plainHistory()
  const base = commit(undefined, attributes)
  const head = commit(base, Object.fromEntries(paths.map((path) => [path, `${path}\n`])))
  const files = await inReadingOrder(diffs, head, await diffs.files({ base, head }), asTree)
  return files.map(({ path, generated }) => (generated ? `${path} (generated)` : path))
}

test.each(['Cargo.lock', 'web/package-lock.json', 'pnpm-lock.yaml', 'go.sum', 'bun.lockb', 'flake.lock'])(
  '%s goes last',
  async (path) => {
    expect(await ordered([path, 'z/lock.json', 'z/block'])).toEqual(['z/block', 'z/lock.json', `${path} (generated)`])
  },
)

test('what any .gitattributes marks as generated goes last, and the nearest has the last word', async () => {
  const attributes = {
    '.gitattributes': '*.gen linguist-generated=true\nCargo.lock -linguist-generated\n',
    'src/.gitattributes': 'own.gen linguist-generated=false\napi/** linguist-generated\n',
  }
  expect(await ordered(['a.gen', 'Cargo.lock', 'src/api/x y.ts', 'src/own.gen'], attributes)).toEqual([
    'Cargo.lock',
    'src/own.gen',
    'a.gen (generated)',
    'src/api/x y.ts (generated)',
  ])
})

test('in a tree, folders come before files', async () => {
  expect(await ordered(['a', 'src/b', 'src/c/d'], {}, true)).toEqual(['src/c/d', 'src/b', 'a'])
})

test('folders that hold only the next are one row', () => {
  const { folders } = folderTree([{ path: 'a/b/c/one' }, { path: 'a/b/two' }])
  expect(folders).toMatchObject([{ name: 'a/b', folders: [{ name: 'c' }], files: [{ path: 'a/b/two' }] }])
})
