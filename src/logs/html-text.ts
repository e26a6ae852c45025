import { convert } from 'html-to-text'

const selectors = [
  { selector: 'a', options: { ignoreHref: true } },
  { selector: 'img', format: 'skip' },
  { selector: 'tr', format: 'block', options: { leadingLineBreaks: 1, trailingLineBreaks: 1 } },
  ...['td', 'th'].map((selector) => ({ selector, format: 'inlineSurround', options: { suffix: ' ' } })),
  ...['h1', 'h2', 'h3', 'h4'].map((selector) => ({ selector, options: { uppercase: false } })),
]

/** A bundle of its own, loaded for the first HTML log: the parser is half the size of all the rest. */
export function htmlToText(html: string): string {
  return convert(html, { wordwrap: false, selectors, limits: { maxDepth: 100 } })
}
