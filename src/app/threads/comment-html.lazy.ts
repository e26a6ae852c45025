import type { Token } from 'markdown-it'
import { idWord, isWebUrl } from '../../model/ids'
import { limits } from '../../model/limits'
import { addEmoji } from '../../model/prose/emoji'
import { withInvisibleNamed } from '../../model/prose/invisible'
import { proseParser } from '../../model/prose/parser'
import { renderProse } from '../../model/prose/render'
import { tagOf } from '../../model/prose/tags'
import { fenced } from '../../model/text'
import { setRightToLeft } from './right-to-left'

// The editor has a Markdown of its own, with other rules. So a comment is parsed here, as the page parses it, and
// handed over as HTML in which every address is one that this file wrote.

export type LinkId = (word: string) => { href: string; title: string } | undefined

const markdown = proseParser()
addEmoji(markdown)
const { rules } = markdown.renderer

/** On one line, since a blank line would end the HTML. */
function escape(text: string): string {
  return markdown.utils.escapeHtml(text).replaceAll('\n', ' ')
}

function anchor(href: string, title = href): string {
  return `<a href="${escape(href)}" title="${escape(title)}">`
}

function outwardAnchor(href: unknown): string {
  return typeof href === 'string' && (isWebUrl(href) || /^mailto:/i.test(href)) ? anchor(href) : '<a>'
}

/** The editor would load an image at once, which tells its host who is reading. It becomes a link. */
function imageLink(source: unknown, name: string): string {
  return `${outwardAnchor(source)}[Image${name && `: ${escape(name)}`}]</a>`
}

function tagHtml(token: Token): string {
  const { name, role, attributes } = tagOf(token)
  if (name === 'svg') return escape(token.content)
  if (name === 'img') return imageLink(attributes['src'], attributes['alt'] ?? '')
  if (role === 'close') return `</${name}>`
  return name === 'a' ? outwardAnchor(attributes['href']) : `<${name}${'open' in attributes ? ' open' : ''}>`
}

/** As a fence, which the editor colours. The empty element makes it read what follows as HTML again. */
function codeBlock({ content, info }: Token): string {
  return `\n\n${fenced(withInvisibleNamed(content.replace(/\n$/, '')), /^[\w+#-]*/.exec(info.trim())?.[0])}\n\n<div></div>`
}

const renderers: Record<string, (token: Token) => string> = {
  fence: codeBlock,
  code_block: codeBlock,
  html_inline: tagHtml,
  linked_text: ({ content }) => content,
  text: ({ content }) => escape(content),
  softbreak: () => ' ',
  hardbreak: ({ content }) => `<br>${content}`,
  link_open: (token) => outwardAnchor(token.attrGet('href')),
  image: (token) => imageLink(token.attrGet('src'), token.content),
  checkbox_input: (token) => (token.attrGet('checked') ? '☑ ' : '☐ '),
  footnote_anchor: () => '',
  footnote_ref: ({ meta }) => `<sup>[${(meta as { id: number }).id + 1}]</sup>`,
  footnote_block_open: () => '<hr><ol>',
  footnote_block_close: () => '</ol>',
}
for (const [type, render] of Object.entries(renderers))
  rules[type] = (tokens, index) => (tokens[index] ? render(tokens[index]) : '')

function linkIds(inline: readonly Token[], linkId: LinkId): void {
  const link = (word: string) => {
    const found = linkId(word)
    return found ? `${anchor(found.href, found.title)}${word}</a>` : word
  }
  let depth = 0
  for (const token of inline) {
    if (token.tag === 'a') depth += token.nesting
    else if (token.type === 'html_inline' && tagOf(token).name === 'a') depth += tagOf(token).role === 'open' ? 1 : -1
    else if (depth === 0 && (token.type === 'text' || token.type === 'code_inline')) {
      const text = token.type === 'text' ? token.content : withInvisibleNamed(token.content)
      const html = escape(text).replace(idWord, link)
      Object.assign(token, { type: 'linked_text', content: token.type === 'text' ? html : `<code>${html}</code>` })
    }
  }
}

/** Undefined when the text is to be shown unformatted. */
export function commentHtml(text: string, linkId: LinkId): string | undefined {
  let asked = 0
  const rendered = renderProse(markdown, text, {
    revise(tokens) {
      setRightToLeft(tokens)
      for (const { children } of tokens)
        linkIds(children ?? [], (word) => (++asked > limits.idsPerText ? undefined : linkId(word)))
    },
  })
  if (!('html' in rendered)) return undefined
  return rendered.html.startsWith('<p>') ? rendered.html : `<div></div>${rendered.html}`
}
