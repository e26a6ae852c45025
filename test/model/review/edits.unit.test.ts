import fc from 'fast-check'
import { expect, test } from 'vitest'
import { editsOf } from '../../../src/model/review/edits'
import { keptLines, nearestLines } from '../../../src/model/review/line-following'
import { findSuggestions, suggestionFor } from '../../../src/model/review/suggestion'

const lines = (text) => text.split(' ')
const before = lines('one two three four five')

test.each([
  ['a changed line', 'one 2 three four five', { first: 2, last: 2 }, ['2']],
  ['an insertion', 'one two more three four five', { first: 2, last: 2 }, ['two', 'more']],
  ['an insertion at the top', 'more one two three four five', { first: 1, last: 1 }, ['more', 'one']],
  ['a deletion', 'one four five', { first: 2, last: 3 }, []],
])('%s is one suggestion', (_, after, range, replacement) => {
  expect(editsOf(before, lines(after))).toMatchObject([{ lines: range, replacement }])
})

test('applying the suggestions of any edits gives the edited file', () => {
  const text = (minLength) => fc.array(fc.constantFrom('a', 'b', 'c', '', '```'), { minLength, maxLength: 12 })
  fc.assert(
    fc.property(text(1), text(0), (committed, edited) => {
      const result = [...committed]
      for (const { lines: range, replacement } of editsOf([...committed, ''], [...edited, '']).reverse()) {
        const [suggestion] = findSuggestions(suggestionFor(replacement.length > 0 ? replacement.join('\n') : undefined))
        result.splice(range.first - 1, range.last - range.first + 1, ...suggestion.lines)
      }
      expect(result).toEqual(edited)
    }),
    { numRuns: 1000 },
  )
})

test.each([
  ['lines are added above', 'new one two three four five', 4],
  ['it is edited', 'one two 3 four five', 3],
  ['it is edited and lines are added above', 'new one two 3 four five', 4],
  ['it is deleted', 'one two four five', 2],
  ['all is deleted', '', 1],
])('a thread on the third line stays near when %s', (_, after, wanted) => {
  expect(nearestLines(before, lines(after))({ first: 3, last: 3 })).toEqual({ first: wanted, last: wanted })
})

test('only the lines that the commit has can be commented on', () => {
  expect(keptLines(before, lines('new one two 3 four five'))).toEqual([
    { first: 2, last: 3 },
    { first: 5, last: 6 },
  ])
})
