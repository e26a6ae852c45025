import { expect, test } from 'vitest'
import { findSuggestions, judgeSuggestions, suggestionFor } from '../../../src/model/review/suggestion'

/** Radicle composes whatever it stores. */
const judge = (line, suggested, current = line) =>
  judgeSuggestions([line], { first: 1, last: 1 }, findSuggestions(suggestionFor(suggested).normalize()), [current])

test.each([
  ['a decomposed accent', 'name = "cafe\u0301" # 1', 'name = "cafe\u0301" # 2'],
  ['both spellings on one line', 'e\u0301 and \u00e9, one', 'e\u0301 and \u00e9, two'],
  ['the ohm sign', '10 \u2126', '20 \u2126'],
  ['Hangul in its parts', '\u1112\u1161\u11ab = 1', '\u1112\u1161\u11ab = 2'],
])('a suggestion on a line with %s changes only what was meant', (_, line, meant) => {
  expect(judge(line, meant)).toMatchObject({ states: ['fits'], replacements: [[meant]] })
  expect(judge(line, meant, meant).states).toEqual(['applied'])
})

test('a suggestion that only composes an accent does that', () => {
  expect(judge('cafe\u0301', 'caf\u00e9')).toMatchObject({ states: ['fits'], replacements: [['caf\u00e9']] })
})
