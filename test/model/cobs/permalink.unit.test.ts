import { expect, test } from 'vitest'
import { linkIn, linkPath } from '../../../src/model/cobs/permalink'
import { objectIdIn } from '../../../src/model/ids'

const rid = 'rad:z3gqcJUoA1n9HaHKufZs5FCSGazv5'
const [commit, id, revision, post] = ['a', 'b', 'c', 'd'].map((digit) => digit.repeat(40))
const starts = [`https://explorer.example/nodes/seed.example/${rid}`, `vscode://radicle-patches.radicle-patches/${rid}`]
const inFile = (path, lines = { first: 3, last: 7 }) => ({
  type: 'lines',
  commit,
  path,
  lines,
  patch: { id, revision },
})

test.each([
  ['lines', inFile('src/a.ts')],
  ['one line', inFile('a', { first: 1, last: 1 })],
  ['a file of any name', inFile('Ünï/my notes?#%20 (1)$&.txt')],
  ['a file in a folder named as a link’s part', inFile(`patches/${id}`)],
  ['a patch’s comment', { type: 'post', kind: 'patch', id, post }],
  ['an issue’s comment', { type: 'post', kind: 'issue', id, post }],
])('a link to %s leads back to it', (_, place) => {
  for (const start of starts) expect(linkIn(` ${start}${linkPath(place)}\n`)).toEqual({ rid, ...place })
})

test('a link to lines is the web explorer’s, and names the commit', () => {
  expect(linkPath({ ...inFile('src/a.ts', { first: 3, last: 3 }), patch: undefined })).toBe(
    `/tree/${commit}/src/a.ts#L3`,
  )
})

test.each([
  'words',
  `${starts[0]}/patches/${id}`,
  `${starts[0]}/tree/${commit}`,
  `https://example.com/tree/${commit}/a`,
])('%s leads to no place', (text) => {
  expect(linkIn(text)).toBeUndefined()
})

test.each(['#L0', '#L-1', '#Lx'])('a link that ends in %s leads to the file', (ending) => {
  expect(linkIn(`${starts[0]}/tree/${commit}/a%${ending}`)).toMatchObject({ path: 'a%', lines: undefined })
})

test('the editor’s link to a patch names the patch', () => {
  expect(objectIdIn(`${starts[1]}/${id}`)).toBe(id)
})
