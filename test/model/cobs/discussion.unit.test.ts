import { expect, test } from 'vitest'
import { threadsOf } from '../../../src/model/cobs/discussion'
import { editConflict } from '../../../src/model/drafts/place'

test('replies follow what they answer, and one whose parent is gone stays', () => {
  const threads = threadsOf([
    { id: 'a' },
    { id: 'b', replyTo: 'a' },
    { id: 'c', replyTo: 'a' },
    { id: 'd', replyTo: 'b' },
    { id: 'e', replyTo: 'gone' },
  ])
  const shape = threads.map(({ root, replies }) => [
    root.id,
    ...replies.map(({ comment, depth }) => `${comment.id}${depth}`),
  ])
  expect(shape).toEqual([['a', 'b1', 'd2', 'c1'], ['e']])
})

test('a chain of 100,000 replies overflows no stack', () => {
  const chain = Array.from({ length: 100_000 }, (_, index) => ({ id: `${index}`, replyTo: `${index - 1}` }))
  expect(threadsOf(chain)[0].replies.at(-1).depth).toBe(99_999)
})

test.each([
  ['conflicts with another change to the same field', { text: 'theirs', title: 'T' }, true],
  ['does not conflict with a change to another field', { text: 'old', title: 'Their title' }, false],
  ['does not conflict with the same change', { text: 'mine', title: 'T' }, false],
])('an edit %s', (_, current, conflicts) => {
  const edit = { text: 'mine', title: 'T', original: { text: 'old', title: 'T' } }
  expect(editConflict(edit, current)).toBe(conflicts)
})
