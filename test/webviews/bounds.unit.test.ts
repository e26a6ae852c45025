// @vitest-environment jsdom
import fc from 'fast-check'
import { describe, expect, onTestFinished, test } from 'vitest'
import { commentHtml } from '../../src/app/threads/comment-html.lazy'
import { loadCommentText } from '../../src/app/threads/comment-text'
import { limits } from '../../src/model/limits'
import { Budget } from '../../src/model/prose/budget'
import { proseParser } from '../../src/model/prose/parser'
import { renderProse } from '../../src/model/prose/render'
import { connect } from '../../webviews/host'
import { contents } from '../../webviews/markdown/contents'
import { enhance } from '../../webviews/markdown/enhance'
import { highlight, piecesOf } from '../../webviews/markdown/highlight'
import { renderMarkdown } from '../../webviews/markdown/render'

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join('')
const wideTable = `${'|a'.repeat(300)}|\n${'|-'.repeat(300)}|\n${'a\n'.repeat(850)}\n`
const long = 'a'.repeat(49_000)

/** Each is within the limit of length, with the bound that stops it. */
const everywhere = [
  ['wide tables with short rows', 'parts', wideTable.repeat(33)],
  ['one such table', 'parts', wideTable],
  ['a long reference, often used', 'characters', `[a]: https://a.example/${long}\n\n${'[a] '.repeat(12_000)}`],
  ['a reference with a long title', 'characters', `[a]: https://a.example "${long}"\n\n${'[a] '.repeat(12_000)}`],
  ['an image by a long reference', 'characters', `[a]: data:image/png;base64,${long}\n\n${'![a] '.repeat(9000)}`],
  ['a long abbreviation, often used', 'characters', `*[A]: ${long}\n\n${'A '.repeat(5000)}`],
  ['a short abbreviation in every word', 'parts', `*[A]: b\n\n${'A '.repeat(45_000)}`],
  ['a footnote at every step', 'parts', `[^a]: b\n\n${'[^a] '.repeat(19_000)}`],
  ['footnote labels that never end', 'steps', `[^a]: b\n\n[^a] ${`[^${'a'.repeat(40)}`.repeat(2000)}`],
  ['emphasis on every letter', 'parts', '*a* '.repeat(24_000)],
  ['an address in every word', 'parts', 'a@b.co '.repeat(14_000)],
  ['brackets that never close', 'steps', '['.repeat(90_000)],
  ['images within images', 'steps', `${'!['.repeat(30)}${'a+'.repeat(40_000)}${'](#)'.repeat(30)}`],
  ['quotes that each look through the rest', 'steps', '> ```\nb\n'.repeat(10_000)],
  ['lists within lists', 'parts', '- - - - - - - - a\n'.repeat(5000)],
]
const onlyOnPage = [
  ['many tables of contents', 'parts', '[toc]\n'.repeat(300) + times(300, (index) => `# ${index}\n`)],
  ['tables of a long heading', 'characters', `${'[toc]\n'.repeat(300)}# ${long}`],
  ['headings that are all alike', 'steps', '# a\n'.repeat(10_000)],
]

describe('past a bound', () => {
  const parser = proseParser().use(contents)

  test.each([...everywhere, ...onlyOnPage])('%s: stopped by its %s, with a notice on the page', (_, bound, text) => {
    const budget = new Budget(text.length)
    expect(renderMarkdown(text, { budget })).toContain('shown unformatted')
    expect(() => budget.spend(bound, 0), 'that bound').toThrow()
  })

  test.each(everywhere)('%s: shown as typed in a thread', async (_, __, text) => {
    const { source, isHtml } = (await loadCommentText())(text, undefined)
    expect(isHtml).toBe(false)
    expect(source).toContain(text.slice(0, 20_000))
  })

  test('no more parts are made than the bound allows', () => {
    const text = wideTable.repeat(33)
    const budget = new Budget(text.length)
    renderProse(parser, text, { budget })
    expect(budget.spent.parts).toBe(limits.markdownParts + 1)
  })

  test('the next text is formatted as ever', () => {
    expect(commentHtml(wideTable, () => undefined)).toBeUndefined()
    expect(commentHtml('*one*', () => undefined)).toBe('<p><em>one</em></p>\n')
  })

  test('a text that fails in any other way is shown unformatted too', () => {
    expect(commentHtml('See 0123abc', () => expect.unreachable())).toBeUndefined()
  })

  test('whatever is repeated, the HTML is in proportion to the text, or there is none', () => {
    const atom = fc.constantFrom(
      ...'[]()<>*_~^|`!:"&\\ \na',
      '[a]',
      '[^a]',
      '[toc]\n',
      '# ',
      '- ',
      '> ',
      '<b>',
      'a@b.co',
    )
    const start = fc.constantFrom(
      '',
      `[a]: http://${'a'.repeat(2000)}\n\n`,
      `*[a]: ${'b'.repeat(2000)}\n\n`,
      '[^a]: b\n\n',
      wideTable.slice(0, 1204),
    )
    fc.assert(
      fc.property(start, fc.array(atom, { minLength: 1, maxLength: 4 }), (first, unit) => {
        const text = first + unit.join('').repeat(300)
        const { html = '', unformatted } = renderProse(parser, text)
        expect(unformatted).not.toBe('failed')
        expect(html.length).toBeLessThan(200 * text.length)
      }),
    )
  })
})

test.each([
  [
    'prose',
    'Some *words* of an [ordinary](https://a.example) paragraph, which go on for a good while.\n\n'.repeat(2500),
  ],
  ['a pasted log', '2026-01-01 12:00:00 [info] compiling package_name v1.2.3 (/home/me/src)\n'.repeat(3000)],
  ['a table', `|a|b|c|d|e|\n|-|-|-|-|-|\n${'|one|two|three|four|five|\n'.repeat(1000)}`],
  ['a table with empty cells', `${'|a'.repeat(10)}|\n${'|:-:'.repeat(10)}|\n${`${'|'.repeat(11)}\n`.repeat(100)}`],
  ['a manual', `[toc]\n\n${times(300, (index) => `## Section ${index}\n\n- One\n- Two\n\n`)}`],
  ['a picture', `![a](data:image/png;base64,${'A'.repeat(250_000)})`],
])('%s of a size that people do write is formatted', (_, text) => {
  expect(renderProse(proseParser().use(contents), text)).toHaveProperty('html')
})

describe('within a formatted text', () => {
  /** Gives what the page asks of the host for it, which is left unanswered. */
  async function enhanced(text) {
    const asked = []
    onTestFinished(connect({ getState: () => undefined, postMessage: (message) => asked.push(message) }))
    const root = document.createElement('div')
    root.append(renderMarkdown(text))
    enhance(root)
    await expect.poll(() => asked).not.toEqual([])
    return { root, asked }
  }

  test('only the first ids are looked up in a thread', () => {
    const asked = []
    commentHtml('0123abc '.repeat(12_000), (word) => void asked.push(word))
    expect(asked).toHaveLength(limits.idsPerText)
  })

  test('only the first ids are linked on the page', async () => {
    const { root, asked } = await enhanced('0123abc '.repeat(12_000))
    const value = { '0123abc': { kind: 'commit', title: 'Sample' } }
    window.dispatchEvent(new MessageEvent('message', { data: { type: 'reply', id: asked[0].id, value } }))
    await expect.poll(() => root.querySelectorAll('a').length).toBe(limits.idsPerText)
  })

  test('attached images past the limit wait for a click', async () => {
    const { root, asked } = await enhanced(`![a](${'a'.repeat(40)}) `.repeat(50))
    expect(asked).toHaveLength(limits.attachmentsPerText)
    root.querySelector('button').click()
    expect(asked).toHaveLength(limits.attachmentsPerText + 1)
  })

  test('a grammar is given all of the code, in short pieces', () => {
    const line = fc.nat(1000).map((length) => 'a'.repeat(length))
    fc.assert(
      fc.property(fc.array(fc.oneof(line, fc.constant('')), { maxLength: 19, size: 'max' }), (lines) => {
        const pieces = piecesOf(lines.join('\n'))
        expect(pieces.join('')).toBe(lines.join('\n'))
        expect(Math.max(...pieces.map(({ length }) => length))).toBeLessThanOrEqual(4000)
      }),
    )
  })

  test.each([
    ['a long block is coloured to its end', 'return 1;\n'.repeat(1500), 1500],
    ['a block with a very long line is not coloured', `return ${'a'.repeat(19_000)}`, 0],
  ])('%s', (_, textContent, keywords) => {
    const code = Object.assign(document.createElement('code'), { textContent })
    highlight(code, 'java')
    expect(code.querySelectorAll('.hljs-keyword')).toHaveLength(keywords)
    expect(code.textContent).toBe(textContent)
  })
})
