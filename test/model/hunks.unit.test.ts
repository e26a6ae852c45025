import { expect, test } from 'vitest'
import { passBack } from '../../src/model/folding/hunks'

const hunk = (start, removed, added) => ({ start, removed, added })
const edit = (start) => hunk(start, ['x\n'], ['y\n'])

test('a deletion is found where it is after the hunks above it', () => {
  const written = [hunk(0, [], ['a\n', 'b\n', 'c\n']), hunk(5, ['gone\n'], [])]
  expect(passBack(edit(5), written), 'at its old number').toEqual({ touches: false, start: 2 })
  expect(passBack(edit(8), written), 'beside it').toEqual({ touches: true, start: 6 })
  expect(passBack(hunk(7, ['x\n', 'y\n'], []), written), 'across it').toEqual({ touches: true, start: undefined })
})

test('a line with no line break cannot move to where it is not the last', () => {
  expect(passBack(hunk(1, ['b\n'], ['b']), [hunk(2, ['c\n'], [])]).start).toBeUndefined()
  expect(passBack(hunk(1, [], ['b\n']), [hunk(0, ['a'], ['a\n'])]).start).toBeUndefined()
})

test('a blank line among blank lines says nothing about its commit', () => {
  expect(passBack(hunk(4, [], ['\n']), [hunk(3, [], ['\n', '\n'])])).toEqual({ touches: false, start: 3 })
})
