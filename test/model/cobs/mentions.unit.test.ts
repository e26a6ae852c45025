import { expect, test } from 'vitest'
import { mentionBeingTyped, mentions, mentionsFor } from '../../../src/model/cobs/mentions'
import { namesFrom } from '../../../src/model/network/people'

const nid = (letter) => `z6Mk${letter.repeat(44)}`
const aliases = { a: 'ann', b: 'bob', c: 'Bob', d: 'dee', e: 'dee', f: 'ann-marie', g: 'zoë', h: 'j.doe' }
const names = namesFrom(new Map(Object.entries(aliases).map(([letter, alias]) => [nid(letter), alias])))
const meant = (text) => Object.keys(aliases).filter((letter) => mentions(text, nid(letter), names))

test.each([
  ['@ann', ['a']],
  ['What does (@Ann) think?', ['a']],
  ['It is **@ann**’s turn, or @ann’s.', ['a']],
  ['@ann,@j.doe.', ['a', 'h']],
  ['@ann-marie', ['f']],
  ['@zoe\u0308?', ['g']],
  [`@did:key:${nid('d')}, and @${nid('b')}`, ['b', 'd']],
  ['```\ncode\n```\n@ann', ['a']],
])('%j mentions one person for each name', (text, people) => {
  expect(meant(text)).toEqual(people)
})

test.each([
  '@bob',
  '@dee',
  '@anna',
  '@ann-smith',
  'me@ann',
  'https://a.example/@ann',
  '`@ann`',
  '~~~\n@ann\n~~~',
  '> @ann',
])('%j mentions nobody', (text) => {
  expect(meant(text)).toEqual([])
})

test('each completion mentions its own person and no other', () => {
  const offers = mentionsFor('@', names)
  expect(offers).toHaveLength(8)
  for (const offer of offers) expect(meant(`Ask ${offer.text} `).map(nid), offer.name).toEqual([offer.nid])
})

test('people who are near come first, and an address is not completed', () => {
  expect(mentionsFor('@an', names, new Set([nid('f')])).map(({ text }) => text)).toEqual(['@ann-marie', '@ann'])
  expect(mentionBeingTyped('ask @an')).toBe('@an')
  expect(mentionBeingTyped('me@an')).toBeUndefined()
})
