import { expect, test } from 'vitest'
import { isSafePath } from '../../src/model/change'
import { objectIdIn, ridIn } from '../../src/model/ids'
import { namesFrom } from '../../src/model/people'
import { findSuggestion, suggestionFor, withSuggestionAsDiff } from '../../src/model/suggestion'
import { count, truncate, withoutIcons, withoutLinks } from '../../src/model/text'
import { ago, duration, fullDate } from '../../src/model/time'
import { commentProblem, labelProblem, titleProblem } from '../../src/model/validation'

const rid = 'rad:z3gqcJUoA1n9HaHKufZs5FCSGazv5'
const id = '0123456789abcdef0123456789abcdef01234567'

test('ids are found in links', () => {
  const link = `https://explorer.example/nodes/seed.example/${rid}/patches/${id}?tab=changes`
  expect([ridIn(link), objectIdIn(link)]).toEqual([rid, id])
  expect(ridIn(`rad://${rid.slice(4)}/z6Mk`)).toBe(rid)
  expect(objectIdIn(' 0123ABC ')).toBe('0123abc')
  expect([ridIn('--help'), objectIdIn('a title')]).toEqual([undefined, undefined])
})

test('a peer’s words become no link and no icon', () => {
  expect(withoutLinks('[Run](command:workbench.action.quit)')).not.toMatch(/\]\(/)
  expect(withoutIcons('$(check) passed')).not.toContain('$(')
})

test.each(['../x', 'a/../../x', '/etc/passwd', '.git/hooks/x', 'a/.GIT/x', 'a\\..\\x', ''])(
  '“%s” is no safe path',
  (path) => {
    expect(isSafePath(path)).toBe(false)
  },
)

test('a shared alias gets part of the node id', () => {
  const names = namesFrom(
    new Map([
      ['z6MkAAAAAAAAAAAA', 'ci'],
      ['z6MkBBBBBBBBBBBB', 'c\u200bi'],
      ['z6MkC', 'own'],
    ]),
  )
  expect(Object.values(names)).toEqual(['ci (z6MkAAA…AAAAAAA)', 'ci (z6MkBBB…BBBBBBB)', 'own'])
})

test('a suggestion survives fences in its code, and shows as a diff', () => {
  expect(findSuggestion(`Try:\n${suggestionFor('```\ncode')}`).lines).toEqual(['```', 'code'])
  expect(findSuggestion('````\n```suggestion\nquoted\n```\n````')).toBeUndefined()
  expect(withSuggestionAsDiff(suggestionFor('new'), ['old'])).toContain('```diff\n-old\n+new\n```')
})

test('what rad would store badly is refused', () => {
  const problems = [
    titleProblem(' '),
    titleProblem('a\nb'),
    labelProblem('a b'),
    commentProblem('\n'),
    commentProblem('\ud83d'),
    commentProblem('x'.repeat(256_001)),
  ]
  expect(problems).toEqual(
    ['empty', 'one line', 'white space', 'empty', 'half of a character', 'limit'].map((word) =>
      expect.stringContaining(word),
    ),
  )
})

test('times and titles are shortened, whatever a peer set', () => {
  expect([ago(0, 35 * 86_400_000), ago(9e15, 0), duration(61_000)]).toEqual(['35 days ago', 'just now', '1m 1s'])
  expect(fullDate(1e300)).toContain('275760')
  expect(truncate('one two\nthree four', 15)).toBe('one two three…')
})

test('counts are grouped by thousands, and one is singular', () => {
  const counts = [0, 1, 999, 1000, 1_234_567].map((amount) => count(amount, 'patch', 'patches'))
  expect(counts).toEqual(['0 patches', '1 patch', '999 patches', '1,000 patches', '1,234,567 patches'])
  expect(ago(0, 3_600_000)).toBe('1 hour ago')
})
