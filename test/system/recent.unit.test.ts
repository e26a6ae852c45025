import { expect, test } from 'vitest'
import { Recent } from '../../src/system/recent'

const keysOf = (recent) => ['a', 'b', 'c'].filter((key) => recent.has(key))

function texts(most, entries) {
  const recent = new Recent<string>(most, (text) => text.length)
  for (const [key, text] of entries) recent.set(key, text)
  return recent
}

test('what was used longest ago is forgotten first', () => {
  const recent = texts(2, Object.entries({ a: '1', b: '2' }))
  recent.get('a')
  recent.set('c', '3')
  expect(keysOf(recent)).toEqual(['a', 'c'])
})

test('a heavy value makes as much room as it needs', () => {
  expect(keysOf(texts(3, Object.entries({ a: '1', b: '2', c: '333' })))).toEqual(['c'])
})

test('a value that is too heavy by itself displaces nothing', () => {
  expect(keysOf(texts(3, Object.entries({ a: '1', b: '4444' })))).toEqual(['a'])
})

test('a replaced value no longer weighs', () => {
  const recent = texts(3, Object.entries({ a: '1', b: '22' }))
  recent.set('b', '33')
  expect(keysOf(recent)).toEqual(['a', 'b'])
})
