import { tasklist } from '@mdit/plugin-tasklist'
import markdownIt, { type MarkdownIt } from 'markdown-it'
import abbreviations from 'markdown-it-abbr'
import footnotes from 'markdown-it-footnote'
import mark from 'markdown-it-mark'
import subscript from 'markdown-it-sub'
import superscript from 'markdown-it-sup'
import { limits } from '../limits'
import { isLinkable } from './addresses'
import { counted } from './budget'
import { emphasis } from './emphasis'
import { keptWords } from './kept-words'
import { lineBreaks } from './line-breaks'
import { literals } from './literals'
import { tags } from './tags'

/** Markdown as programmers type it, for the page and the editor's threads alike. docs/text.md gives the rules. */
export function proseParser(): MarkdownIt {
  const markdown = markdownIt({ linkify: true, maxNesting: limits.markdownNesting + 2 })
    .use(tasklist, { label: false })
    .use(abbreviations)
    .use(footnotes)
    .use(mark)
    .use(subscript)
    .use(superscript)
    .use(literals)
    .use(emphasis)
    .use(tags)
    .use(lineBreaks)
    .use(keptWords)
    .use(counted)
  // File names such as main.rs and setup.py are no web addresses.
  markdown.linkify.set({ fuzzyLink: false })
  markdown.validateLink = isLinkable
  markdown.normalizeLinkText = (address) => address
  return markdown
}
