import { expect, test } from 'vitest'
import { excerptAt, folded } from '../../../src/model/search/folding'
import { wordsIn } from '../../../src/model/search/passages'

const holds = (text, query) => wordsIn(query).every((word) => folded(text).includes(word))

test.each([
  ['Café', 'cafe'],
  ['cafe', 'CAFE\u0301'],
  ['Straße', 'STRASSE'],
  ['İstanbul ışık', 'istanbul ISIK'],
  ['ΟΔΟΣΤΡΩΜΑ', 'οδός'],
  ['Łódź', 'lodz'],
  ['Ёлка', 'елка'],
  ['שָׁלוֹם', 'שלום'],
  ['修复内存泄漏的问题', '内存泄漏'],
  ['ﾃﾞｰﾀを消す', 'データ'],
  ['แก้ไขหน่วยความจำรั่ว', 'ความจำ'],
  ['한글을', '한글'.normalize('NFD')],
  ['it doesn’t\n  work', '"doesn\'t work"'],
  ['time\u200bout', 'timeout'],
  ['a.*b (c', '.* (c'],
])('“%s” is found by “%s”', (text, query) => {
  expect(holds(text, query)).toBe(true)
})

test.each([
  ['がき', 'か'],
  ['कल', 'काल'],
  ['work it', '"it work"'],
])('“%s” is not found by “%s”', (text, query) => {
  expect(holds(text, query)).toBe(false)
})

test.each(['word ', 'Größe ', 'e\u0301\n\n', '漢字', '😀', 'ﬃ '])(
  'an excerpt starts shortly before its word, after many of %j',
  (filler) => {
    const text = `${filler.repeat(500)}Needle${filler.repeat(500)}`
    const excerpt = excerptAt(text, folded(text).indexOf('needle'))
    expect(excerpt).toMatch(/^….{1,26}Needle.*…$/)
    expect(excerpt.isWellFormed()).toBe(true)
  },
)

test('a short text is its own excerpt', () => {
  expect(excerptAt('One\nline', 4)).toBe('One line')
})

test('a flood of combining marks is cut short before it is sorted', () => {
  expect(folded(`a${'\u0e48\u0e38'.repeat(200_000)}`)).toHaveLength(17)
})
