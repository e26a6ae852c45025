import { expect, test } from 'vitest'
import {
  findSuggestions,
  judgeSuggestions,
  suggestionFor,
  withSuggestionsAsDiffs,
} from '../../../src/model/review/suggestion'

const two = `Either\n${suggestionFor('first')}\nor\n${suggestionFor('second')}`
const judge = (suggested, current) =>
  judgeSuggestions(
    ['alpha', 'beta', 'gamma', 'delta'],
    { first: 2, last: 3 },
    suggested.map((text) => ({ lines: text.split(' ').filter(Boolean) })),
    current.split(' '),
  )

test('a suggestion survives fences in its code', () => {
  expect(findSuggestions(`Try:\n${suggestionFor('```\ncode')}`)).toMatchObject([{ lines: ['```', 'code'] }])
})

test('a quoted suggestion is none', () => {
  expect(findSuggestions('````\n```suggestion\nquoted\n```\n````')).toEqual([])
})

test('the indent of a fence is not part of its code', () => {
  expect(findSuggestions('- Try\n  ```suggestion\n    code\n  ```')).toMatchObject([{ lines: ['  code'] }])
})

test('each of two suggestions shows as a diff, with its state', () => {
  const shown = withSuggestionsAsDiffs(two, ['old'], ['applied', 'outdated'])
  expect(shown).toContain('Either\n\nSuggested change 1 (applied):\n```diff\n-old\n+first\n```')
  expect(shown).toContain('or\n\nSuggested change 2 (no longer fits):\n```diff\n-old\n+second\n```')
})

test.each([
  ['new', 'alpha beta gamma delta', 'fits'],
  ['new', 'local alpha beta gamma delta', 'fits'],
  ['new', 'local alpha new delta', 'applied'],
  ['new', 'alpha beta edited delta', 'outdated'],
  ['beta gamma more', 'alpha beta gamma delta', 'fits'],
  ['beta gamma more', 'alpha beta gamma more delta', 'applied'],
  ['beta', 'alpha beta gamma delta', 'fits'],
  ['beta', 'alpha beta delta', 'applied'],
  ['beta', 'alpha beta edited delta', 'outdated'],
  ['', 'alpha beta gamma delta', 'fits'],
  ['', 'alpha delta', 'applied'],
  ['', 'alpha edited delta', 'outdated'],
])('“%s” in place of “beta gamma”, in the file “%s”, is judged: %s', (suggested, current, state) => {
  expect(judge([suggested], current).states).toEqual([state])
})

test('once one alternative is applied, the other takes its place', () => {
  const { states, stretch } = judge(['first', 'second'], 'local alpha first delta')
  expect(states).toEqual(['applied', 'fits'])
  expect(stretch).toEqual({ start: 2, length: 1 })
})
