// @vitest-environment jsdom
import { expect, test } from 'vitest'
import { prepareFor, renderMarkdown } from '../../webviews/markdown/render'

function render(text) {
  const root = document.createElement('div')
  root.append(renderMarkdown(text))
  return root
}

test.each([
  ['- [x] done\n- [ ] to do', 'input[checked][disabled]'],
  ['==marked==', 'mark'],
  ['C~7~', 'sub'],
  ['H~2~O and C~6~H~12~O~6~', 'sub'],
  ['x^2^', 'sup'],
  ['the 19^th^, E=mc^2^.', 'sup'],
  ['*one*, **two** and ~~three~~', 'em + strong + s'],
  ['<kbd>Ctrl</kbd>+<kbd>C</kbd>', 'kbd + kbd'],
  ['<a href="https://a.example/x">there</a>', 'a[href="https://a.example/x"]'],
  ['<img src="https://a.example/x.png" width=20 />', 'img[width="20"]'],
  ['| a |\n|---|\n| b<br>c |', 'td br'],
  ['<details>\n<summary>More</summary>\n\n- one\n\n</details>', 'details > summary + ul'],
  ['See [1].\n\n[1]: https://a.example', 'a[title="https://a.example"]'],
  ['1. one\n5. five', 'li[value="5"]'],
  ['*[HTML]: Hyper Text\n\nHTML', 'abbr[title="Hyper Text"]'],
  ['A note[^1]\n\n[^1]: Here.', '.footnotes li'],
  ['[toc]\n\n# One', '.table-of-contents a[href="#one"]'],
  ['sample@example.com', 'a[href="mailto:sample@example.com"]'],
  ['| a |\n|--:|\n| b |', 'td[align=right]'],
  ['<details><summary>More</summary>Text</details>', 'details > summary'],
  ['<svg viewBox="0 0 2 2"><circle r="1"/></svg>', 'svg > circle'],
  ['```rust\nfn main() {}\n```', 'code.language-rust'],
])('%j renders', (text, selector) => {
  expect(render(text).querySelector(selector)).not.toBeNull()
})

test('emoji names are replaced, and emoticons are not', async () => {
  await prepareFor(':car:')
  expect(render(':car: :)').textContent.trim()).toBe('🚗 :)')
})

test.each([
  '<script>alert(1)</script>',
  '<img src=x onerror=alert(1)>',
  '[run](command:workbench.action.terminal.new)',
  '<a href="javascript:alert(1)">x</a>',
  '<a href="vscode://publisher.extension/x">x</a>',
  '![tracker](https://tracker.example/a.png)',
  '<svg><image href="https://tracker.example/a.png"/><a xlink:href="command:x"><text>x</text></a></svg>',
  '<iframe src="https://a.example"></iframe><style>*{display:none}</style><form><button>Go</button></form>',
  '<span class="chip green" style="position:fixed" id="app">CI passed</span>',
  '<a data-reference="abcdef0" href="#">x</a>',
])('%j can do nothing', (text) => {
  const active =
    'script, iframe, style, form, button, image, [src], [href], [onerror], [style], .chip, #app, [data-reference]'
  const found = [...render(text).querySelectorAll(active)].filter(
    (element) => element.outerHTML !== '<a href="#">x</a>',
  )
  expect(found).toEqual([])
})

test('text past the limit of length gets a notice', () => {
  expect(renderMarkdown('x'.repeat(256_001))).toContain('over the limit')
})

test.each([
  ['quotes', '>'.repeat(5000)],
  ['tags', `${'<b>'.repeat(50)}x${'</b>'.repeat(50)}`],
])('%s past the limit of nesting get a notice', (_, text) => {
  expect(renderMarkdown(text)).toContain('nested more than 40')
})

test.each([
  ['<div>', 50],
  ['<b>', 40_000],
])('%s, opened %i times and never closed, is text', (tag, times) => {
  expect(render(tag.repeat(times)).textContent.trim()).toBe(tag.repeat(times))
})
