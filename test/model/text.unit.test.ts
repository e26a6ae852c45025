import { expect, test } from 'vitest'
import { isSafePath } from '../../src/model/changes/change'
import { objectIdIn, ridIn } from '../../src/model/ids'
import { namesFrom } from '../../src/model/network/people'
import { count, opening, truncate, withoutIcons, withoutLinks } from '../../src/model/text'
import { ago, duration, fullDate } from '../../src/model/time'
import { commentProblem, labelProblem, titleProblem } from '../../src/model/validation'

const rid = 'rad:z3gqcJUoA1n9HaHKufZs5FCSGazv5'
const id = '0123456789abcdef0123456789abcdef01234567'
const link = `https://explorer.example/nodes/seed.example/${rid}/patches/${id}?tab=changes`

test.each([
  [link, rid],
  [`rad://${rid.slice(4)}/z6Mk`, rid],
  ['--help', undefined],
])('the repository in %s is %s', (text, found) => {
  expect(ridIn(text)).toBe(found)
})

test.each([
  [link, id],
  [' 0123ABC ', '0123abc'],
  ['a title', undefined],
])('the patch in %s is %s', (text, found) => {
  expect(objectIdIn(text)).toBe(found)
})

test('a peer’s words become no link', () => {
  expect(withoutLinks('[Run](command:workbench.action.quit)')).not.toMatch(/\]\(/)
})

test('a peer’s words become no icon', () => {
  expect(withoutIcons('$(check) passed')).not.toContain('$(')
})

test.each(['../x', 'a/../../x', '/etc/passwd', '.git/hooks/x', 'a/.GIT/x', 'a\\..\\x', ''])(
  '“%s” is no safe path',
  (path) => {
    expect(isSafePath(path)).toBe(false)
  },
)

test('a shared alias gets part of the node id', () => {
  const aliases = { z6MkAAAAAAAAAAAA: 'ci', z6MkBBBBBBBBBBBB: 'c\u200bi', z6MkC: 'own' }
  expect(namesFrom(new Map(Object.entries(aliases)))).toEqual({
    z6MkAAAAAAAAAAAA: 'ci (z6MkAAA…AAAAAAA)',
    z6MkBBBBBBBBBBBB: 'ci (z6MkBBB…BBBBBBB)',
    z6MkC: 'own',
  })
})

test.each([
  ['a blank title', titleProblem, ' ', 'empty'],
  ['a title of two lines', titleProblem, 'a\nb', 'one line'],
  ['a label with a space', labelProblem, 'a b', 'no spaces'],
  ['a blank comment', commentProblem, '\n', 'empty'],
  ['a lone surrogate', commentProblem, '\ud83d', 'a broken character'],
  ['a comment over the limit', commentProblem, 'x'.repeat(256_001), 'limit'],
])('%s is refused', (_, problemOf, text, reason) => {
  expect(problemOf(text)).toContain(reason)
})

test('a past time is told in its largest unit', () => {
  expect(ago(0, 35 * 86_400_000)).toBe('35 days ago')
  expect(ago(0, 3_600_000)).toBe('1 hour ago')
})

test('a time in the future is said to be so, unless clocks can differ by that much', () => {
  expect(ago(60_000, 0)).toBe('just now')
  expect(ago(9e15, 0)).toBe('dated in the future')
})

test('a duration has two units', () => {
  expect(duration(61_000)).toBe('1m 1s')
})

test('a date out of range is the last there is', () => {
  expect(fullDate(1e300)).toContain('275760')
})

test('a title is shortened to one line, at a word’s end', () => {
  expect(truncate('one two\nthree four', 15)).toBe('one two three…')
})

test('a tooltip keeps the lines and tags of its text', () => {
  expect(opening('Vec<u8>\r\ntwo\nthree four', 20)).toBe('Vec<u8>\ntwo\nthree…')
})

test.each([
  [0, '0 patches'],
  [1, '1 patch'],
  [999, '999 patches'],
  [1000, '1,000 patches'],
  [1_234_567, '1,234,567 patches'],
])('%i is counted as “%s”', (amount, text) => {
  expect(count(amount, 'patch', 'patches')).toBe(text)
})
