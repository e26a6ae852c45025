import fc from 'fast-check'
import { expect, test } from 'vitest'
import { limits } from '../../src/model/limits'
import { lineFollower } from '../../src/model/review/line-following'
import { findSuggestions, suggestionFor, withSuggestionsAsDiffs } from '../../src/model/review/suggestion'

// A pattern's steps cannot be counted. At ten times the limit of a comment, one that backtracks takes half an hour.
test.each(['`', '~'])('a long run of %s before a long line is read in one pass', (sign) => {
  const line = `${sign.repeat(640_000)}${'a'.repeat(1_900_000)}`
  for (const end of ['', '`', '\u2028'])
    expect(findSuggestions(`${suggestionFor('new')}\n${line}${end}`)).toEqual([{ lines: ['new'], from: 0, to: 3 }])
})

test('backticks with more of them on their line open no fence', () => {
  expect(findSuggestions(`\`\`\`a\`\`\`\n${suggestionFor('new')}`)).toEqual([{ lines: ['new'], from: 1, to: 4 }])
})

test('suggestions past the limit stay as they were typed', () => {
  const body = `${suggestionFor('new')}\n`.repeat(10_000)
  expect(findSuggestions(body)).toHaveLength(limits.suggestionsPerComment)
  expect(withSuggestionsAsDiffs(body, ['old']).match(/^\+?new$/gm)).toHaveLength(10_000)
})

test('suggestions on more lines than fit in a comment stay as they were typed', () => {
  const body = `${suggestionFor('new')}\n`.repeat(10)
  expect(withSuggestionsAsDiffs(body, Array(10_000).fill('an old line'))).toBe(body)
})

test('a long block of like lines is looked for in one pass', () => {
  const like = (count) => Array(count).fill('same')
  let reads = 0
  const before = new Proxy([...like(20_000), 'last'], { get: (lines, key) => (reads++, lines[key]) })
  expect(lineFollower(before, like(20_000))({ first: 10_000, last: 20_001 })).toBeUndefined()
  expect(reads).toBeLessThan(20 * 20_000)
})

test('a moved block is followed exactly when it is there once', () => {
  const lines = (minLength, maxLength) => fc.array(fc.constantFrom('one', 'two'), { minLength, maxLength })
  fc.assert(
    fc.property(lines(1, 4), lines(0, 12), (block, after) => {
      const starts = [...after.keys()].filter((start) => block.every((line, at) => after[start + at] === line))
      const found = lineFollower([...block, '}'], after)({ first: 1, last: block.length })
      expect(found?.first).toBe(starts.length === 1 ? starts[0] + 1 : undefined)
    }),
    { numRuns: 500 },
  )
})
