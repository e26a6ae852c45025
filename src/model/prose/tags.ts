import type { MarkdownIt, StateCore, StateInline, Token } from 'markdown-it'
import { isLinkable } from './addresses'

/** The only tags that are markup, with the attributes that each may have. */
const allowed = new Map<string, readonly string[]>([
  ...'b code del em i ins kbd mark s strong sub summary sup br'.split(' ').map((name): [string, []] => [name, []]),
  ['a', ['href', 'title']],
  ['details', ['open']],
  ['img', ['src', 'alt', 'title', 'width', 'height']],
])
const spansParagraphs = new Set(['details', 'summary'])

const attribute = /\s+([a-z][\w-]*)(?:=(?:"([^"<>]*)"|'([^'<>]*)'|([^\s"'<>`]+)))?/gi
const tag = new RegExp(`^<(/?)([a-z]+)((?:${attribute.source})*?)\\s*/?>`, 'i')

/** A drawing made of shapes alone, which can hold no word, script or address. */
const shapes = 'g|path|circle|ellipse|rect|line|polyline|polygon'
const shapeAttribute = String.raw`\s+(?:xmlns="http://www\.w3\.org/2000/svg"|(?!on|href|style|class|id\b)[a-z][a-z\d-]*="(?![^"]*url)[\w\s.,#%()+-]*")`
const drawing = new RegExp(
  String.raw`^<svg(?:${shapeAttribute})*\s*>\s*(?:(?:<(?:${shapes})(?:${shapeAttribute})*\s*/?>|</(?:${shapes})>)\s*)+</svg>`,
  'i',
)

export interface Tag {
  name: string
  role: 'open' | 'close' | 'alone'
  attributes: Partial<Record<string, string>>
}

/** For a token of the type `html_inline`, whose content is the tag as it was typed. */
export function tagOf(token: Token): Tag {
  return token.meta as unknown as Tag
}

export function tagDepth(blocks: readonly Token[]): number {
  let [depth, deepest] = [0, 0]
  for (const token of blocks.flatMap(({ children }) => children ?? [])) {
    if (token.type === 'html_inline') depth += { open: 1, close: -1, alone: 0 }[tagOf(token).role]
    deepest = Math.max(deepest, depth)
  }
  return deepest
}

function tagAt(before: string, text: string): { typed: string; tag: Tag } | undefined {
  const picture = drawing.exec(text)?.[0]
  if (picture && /<(?!svg|g\b)[a-z]+\s+[a-z]/.test(picture))
    return { typed: picture, tag: { name: 'svg', role: 'alone', attributes: {} } }
  const [typed = '', slash, typedName = '', rest = ''] = tag.exec(text) ?? []
  const attributes = Object.fromEntries(
    [...rest.matchAll(attribute)].map(([, key = '', double, single, bare]) => [key, double ?? single ?? bare ?? '']),
  )
  // Capitals are a type's parameter, as in `Box<B>`.
  const names = allowed.get(typedName)
  if (!names || Object.keys(attributes).some((key) => slash === '/' || !names.includes(key))) return undefined
  const isVoid = typedName === 'br' || typedName === 'img'
  if (slash === '/') return isVoid ? undefined : { typed, tag: { name: typedName, role: 'close', attributes } }
  if (names.length > 1 && !isLinkable(attributes['href'] ?? attributes['src'] ?? '')) return undefined
  // "A <br> tag" speaks of one.
  if (typedName === 'br' && /\w $/.test(before) && /^( \p{Ll}|[.,])/u.test(text.slice(typed.length))) return undefined
  return { typed, tag: { name: typedName, role: isVoid ? 'alone' : 'open', attributes } }
}

function readTag(state: StateInline, silent: boolean): boolean {
  const { src, pos, posMax } = state
  if (src[pos] !== '<') return false
  const length = src.startsWith('<svg', pos) || src.startsWith('<img', pos) ? 50_000 : 2000
  const found = tagAt(src.slice(Math.max(0, pos - 2), pos), src.slice(pos, Math.min(posMax, pos + length)))
  if (!found) return false
  if (!silent) Object.assign(state.push('html_inline', '', 0), { content: found.typed, meta: found.tag })
  state.pos += found.typed.length
  return true
}

/** Turns every tag back into text that is not closed within the construct that it was opened in, or that is empty. */
function pairTags({ tokens }: StateCore): void {
  const outer: Token[][] = []
  let open: Token[] = []
  const nest = ({ nesting }: Token) => {
    if (nesting > 0) outer.push(open)
    if (nesting !== 0) open = nesting > 0 ? [] : (outer.pop() ?? [])
  }
  for (const block of tokens) {
    if (!block.type.startsWith('paragraph_')) nest(block)
    for (const [index, token] of (block.children ?? []).entries()) {
      nest(token)
      if (token.type !== 'html_inline' || tagOf(token).role === 'alone') continue
      const { name, role } = tagOf(token)
      token.type = 'text'
      if (role === 'open') {
        if (open.push(token) > 100) open.shift()
        continue
      }
      const at = open.findLastIndex((other) => tagOf(other).name === name)
      const [opener] = at < 0 ? [] : open.splice(at)
      const isStray = name === 'summary' && !open.some((other) => tagOf(other).name === 'details')
      if (opener && opener !== block.children?.[index - 1] && !isStray) opener.type = token.type = 'html_inline'
    }
    open = open.filter((token) => spansParagraphs.has(tagOf(token).name))
  }
}

function isBlockTag(token: Token | undefined): boolean {
  return token?.type === 'html_inline' && spansParagraphs.has(tagOf(token).name)
}

/** `<details>` cannot stand within a paragraph. */
function unwrapBlocks({ tokens }: StateCore): void {
  for (const [index, block] of tokens.entries()) {
    const [start, end, children] = [tokens[index - 1], tokens[index + 1], block.children]
    if (start?.type !== 'paragraph_open' || !end || !children?.some(isBlockTag)) continue
    start.hidden = end.hidden = true
    block.children = children.filter(
      ({ type }, at) => !type.endsWith('break') || !(isBlockTag(children[at - 1]) || isBlockTag(children[at + 1])),
    )
  }
}

/** The address in a tag that is shown as text, such as `<iframe src="https://…">`, is part of that text. */
function unlinkAttributes({ tokens }: StateCore): void {
  for (const { children } of tokens) {
    for (const [index, token] of (children ?? []).entries()) {
      const [before, close] = [children?.[index - 1], children?.[index + 2]]
      if (token.type === 'link_open' && token.info === 'auto' && close && /\w=["']$/.test(before?.content ?? ''))
        for (const end of [token, close]) Object.assign(end, { type: 'text', tag: '', nesting: 0 })
    }
  }
}

/** A short list of harmless, well-formed HTML is markup. Any other tag is text. */
export function tags(markdown: MarkdownIt): void {
  markdown.inline.ruler.at('html_inline', readTag)
  markdown.core.ruler.after('inline', 'pair_tags', pairTags)
  markdown.core.ruler.after('linkify', 'unlink_attributes', unlinkAttributes)
  markdown.core.ruler.push('unwrap_blocks', unwrapBlocks)
}
