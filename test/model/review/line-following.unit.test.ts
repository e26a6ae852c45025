import fc from 'fast-check'
import { expect, test } from 'vitest'
import { lineFollower } from '../../../src/model/review/line-following'

const follow = (before, after, first, last = first) =>
  lineFollower(before.split('|'), after.split('|'))({ first, last })

test('lines follow an insertion above them', () => {
  expect(follow('one|two|three', 'zero|one|two|three', 2, 3)).toEqual({ first: 3, last: 4 })
})

test('a line follows its move', () => {
  expect(follow('one|two|three|four', 'two|three|four|one', 1)).toEqual({ first: 4, last: 4 })
})

test('a rewritten line is lost', () => {
  expect(follow('one|two|three', 'one|TWO|three', 2)).toBeUndefined()
})

test('a range that gains a line inside it is lost', () => {
  expect(follow('one|two|three', 'one|two|new|three', 2, 3)).toBeUndefined()
})

test('a brace does not land on the brace of unrelated code', () => {
  expect(follow('fn old() {|body|}', 'fn other() {|rest|}', 3)).toBeUndefined()
})

test('a carried range always sits on identical text', () => {
  const line = fc.oneof(fc.constantFrom('', '}', 'return x', 'let y = 1'), fc.string({ minLength: 3 }))
  const edit = fc.tuple(fc.nat(), fc.nat(3), fc.array(line, { maxLength: 3 }))
  let carried = 0
  fc.assert(
    fc.property(
      fc.array(line, { minLength: 1, maxLength: 40, size: 'max' }),
      fc.array(edit, { maxLength: 5 }),
      (before, edits) => {
        const after = [...before]
        for (const [at, removed, added] of edits) after.splice(at % (after.length + 1), removed, ...added)
        const follower = lineFollower(before, after)
        for (let first = 1; first <= before.length; first++) {
          for (const last of [first, first + 2]) {
            const found = follower({ first, last })
            if (!found) continue
            carried++
            expect(after.slice(found.first - 1, found.last)).toEqual(before.slice(first - 1, last))
          }
        }
      },
    ),
    { numRuns: 500 },
  )
  expect(carried).toBeGreaterThan(5000)
})
