import type { MarkdownIt, StateCore } from 'markdown-it'
import anchors from 'markdown-it-anchor'
import tableOfContents from 'markdown-it-table-of-contents'
import { budgetOf } from '../../src/model/prose/budget'

const slugify = (heading: string) =>
  heading
    .trim()
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, '-')

/** A heading tries the address of each like it before it finds its own, and each `[toc]` repeats all headings. */
function countHeadings(state: StateCore): void {
  const budget = budgetOf(state)
  const headings = state.tokens.filter((_, index) => state.tokens[index - 1]?.type === 'heading_open')
  const characters = headings.reduce((sum, { content }) => sum + content.length, 0)
  const tables = state.tokens.filter(({ type }) => type === 'toc_body').length
  budget.search(headings.length * (5 * headings.length + characters / 10))
  budget.search(tables * state.tokens.length)
  budget.spend('parts', tables * headings.length * 5)
  budget.spend('characters', tables * characters * 2)
}

/** Gives each heading an address, and lists them in place of `[toc]`. */
export function contents(markdown: MarkdownIt): void {
  markdown.core.ruler.push('count_headings', countHeadings)
  markdown.use(anchors, { slugify, tabIndex: false }).use(tableOfContents, {
    slugify,
    markerPattern: /^\[toc\]\s*$/im,
    includeLevel: [1, 2, 3],
    format: markdown.utils.escapeHtml,
  })
}
