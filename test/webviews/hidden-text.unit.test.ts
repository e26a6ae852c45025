// @vitest-environment jsdom
import { expect, test } from 'vitest'
import { commentHtml } from '../../src/app/threads/comment-html.lazy'
import { leaveChordsToEditor } from '../../webviews/chords'
import { highlight } from '../../webviews/markdown/highlight'
import { renderMarkdown } from '../../webviews/markdown/render'

const inline = (text) => commentHtml(text, () => undefined)
const marks = (root) => [...root.querySelectorAll('.invisible')].map((mark) => mark.textContent)

test.each(['202E', '200B', '2066', '00A0', '00AD', 'FEFF', '3164', 'E0041', '001B'])(
  'U+%s in code is shown by its number, on the page and inline',
  (number) => {
    const character = String.fromCodePoint(parseInt(number, 16))
    const text = `\`a${character}b\`\n\n\`\`\`js\nlet a = "x${character}y"\n\`\`\``
    const page = renderMarkdown(text)
    highlight(page.querySelector('pre code'), 'js')
    expect(marks(page)).toEqual([`[U+${number}]`, `[U+${number}]`])
    expect(page.textContent).not.toContain(character)
    expect(inline(text).split(`[U+${number}]`)).toHaveLength(3)
  },
)

test('the joiners inside an emoji are not marked', () => {
  expect(marks(renderMarkdown('`👩‍💻 ❤️`'))).toEqual([])
})

test('a list, a quotation and a table on the page take their direction from their words', () => {
  const page = renderMarkdown('- שלום\n\n> שלום\n\n| א | ב |\n| - | - |\n| 1 | 2 |')
  expect([...page.querySelectorAll('[dir=auto]')].map(({ localName }) => localName)).toEqual([
    'ul',
    'blockquote',
    'table',
  ])
})

test('Hebrew and Arabic run from right to left in an inline comment, and English does not', () => {
  expect(inline('שלום, `x`!')).toContain('<p align="right">\u2067שלום, \u2066<code>x</code>\u2069!</p>\n')
  expect(inline('@ann مرحبا')).toContain('<p align="right">')
  expect(inline('3. אחד\n4. שניים')).toMatch(
    /<div align="right">\s*\u20673\. אחד<\/div>\s*<div align="right">\s*\u20674\./,
  )
  expect(inline('- Hello שלום')).not.toContain('right')
})

test('the second key of a chord is not typed, and the key after it is', () => {
  const stop = leaveChordsToEditor()
  const isTyped = (key, more = {}) =>
    window.dispatchEvent(new KeyboardEvent('keydown', { key, cancelable: true, ...more }))
  for (const first of [
    { key: 'q', altKey: true },
    { key: 'k', ctrlKey: true },
  ]) {
    isTyped(first.key, first)
    isTyped('Shift')
    expect(isTyped('N'), 'the second key').toBe(false)
    expect(isTyped('n'), 'the third key').toBe(true)
  }
  expect(isTyped('@', { code: 'KeyQ', altKey: true, ctrlKey: true }), 'AltGr+Q').toBe(true)
  expect(isTyped('n'), 'the key after AltGr+Q').toBe(true)
  stop()
})
