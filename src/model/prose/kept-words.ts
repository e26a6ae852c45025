import type { MarkdownIt, StateBlock, StateCore } from 'markdown-it'
import { isLinkable } from './addresses'
import { trailer } from './line-breaks'

// Markdown drops some words without a trace. Each rule here keeps one kind of them.

function lineAt(state: StateBlock, line: number): string {
  return state.src.slice((state.bMarks[line] ?? 0) + (state.tShift[line] ?? 0), state.eMarks[line])
}

const searched = new WeakMap<StateBlock, number>()
const mostSearched = 5_000_000

/** Each look ahead can cover the whole text. A text that asks for too many has the rest shown as typed. */
function mayLookAhead(state: StateBlock): boolean {
  const characters = (searched.get(state) ?? 0) + state.src.length
  searched.set(state, characters)
  return characters < mostSearched
}

/** Lets a block rule run only where `applies` agrees. */
function restrict(markdown: MarkdownIt, name: string, applies: (state: StateBlock, line: number) => boolean): void {
  const { ruler } = markdown.block
  const { fn, alt } = ruler.__rules__.find((rule) => rule.name === name) ?? {}
  if (!fn || !alt) throw new Error(`markdown-it has no rule ${name}.`)
  ruler.at(name, (state, line, end, silent) => applies(state, line) && fn(state, line, end, silent), { alt })
}

/** A cell beyond the header's is dropped, as when one holds `a || b`. */
function hasNoSpareCell(state: StateBlock, first: number): boolean {
  if (!/^[|:-][\s|:-]+$/.test(lineAt(state, first + 1))) return false
  const cells = (line: number) =>
    lineAt(state, line)
      .trim()
      .replace(/^\||\|$/g, '')
      .split(/(?<!\\)\|/).length
  if (!mayLookAhead(state)) return false
  const columns = cells(first)
  for (let line = first + 2; line < state.lineMax && !state.isEmpty(line); line++)
    if (cells(line) > columns) return false
  return true
}

/** Searching for a long term would take its length times the text's, here and where it is replaced. */
function isUsedAbbreviation(state: StateBlock, line: number): boolean {
  const term = /^\*\[([^\]]{1,50})\]:/.exec(lineAt(state, line))?.[1]
  return term !== undefined && mayLookAhead(state) && state.src.indexOf(term) !== state.src.lastIndexOf(term)
}

function isUsedFootnote(state: StateBlock, line: number): boolean {
  const label = /^(\[\^[^\]\s]{1,100}\]):/.exec(lineAt(state, line))?.[1]
  if (label === undefined || !mayLookAhead(state)) return false
  const uses = state.src.split(label).slice(1)
  return uses.filter((rest) => rest.startsWith(':')).length === 1 && uses.length > 1
}

/** One line, underlined. Not the `--` of a signature, the `---` after a commit's trailers, or a conflict's `=======`. */
function isUnderlinedTitle(state: StateBlock, line: number): boolean {
  const title = lineAt(state, line)
  return /^(={3,}|-{3,})\s*$/.test(lineAt(state, line + 1)) && !trailer.test(title) && !title.startsWith('<<<<<<<')
}

const reachLines = 30

/** As bullets, a diff's `- old` and `+ new` would look alike. */
function isInDiff(state: StateBlock, line: number): boolean {
  const opposite = { '-': '+ ', '+': '- ' }[lineAt(state, line).charAt(0)]
  if (opposite === undefined) return false
  for (const step of [1, -1]) {
    for (let at = line + step; at >= 0 && at < state.lineMax && Math.abs(at - line) < reachLines; at += step) {
      if (state.isEmpty(at)) break
      if (state.sCount[at] === state.sCount[line] && lineAt(state, at).startsWith(opposite)) return true
    }
  }
  return false
}

/** The stars of a crontab's line, and those down the side of a comment in code. */
function isStarOfCode(state: StateBlock, line: number): boolean {
  if (/^\* \*[ /]/.test(lineAt(state, line))) return true
  let at = line
  while (at > 0 && line - at < reachLines && /^\*( |$)/.test(lineAt(state, at))) at--
  return at < line && /^\/\*(?!.*\*\/)/.test(lineAt(state, at))
}

/** `[1]: https://…` makes `[1]` a link, and stays in sight as it does in a commit message. */
function noteReferences({ src, env, md }: StateCore): void {
  for (const [, label = '', href = '', title = ''] of src.matchAll(
    /^ {0,3}\[([^\]^\n]{1,200})\]: +<?([^\s>]+)>?(?: +"(.*)")? *$/gm,
  )) {
    if (isLinkable(href)) (env.references ??= {})[md.utils.normalizeReference(label)] ??= { href, title }
  }
}

function keepBlockWords({ tokens }: StateCore): void {
  for (const token of tokens) {
    // Only the first word after a fence names a language. If there are more, they are the block's first line.
    if (token.type === 'fence' && !/^[\w+#.,-]*$/.test(token.info.trim())) {
      token.content = `${token.info.trim()}\n${token.content}`
      token.info = /^[\w+#-]*/.exec(token.info.trim())?.[0] ?? ''
    }
    // An item keeps its number, unless it is the 1 that stands for "the next".
    if (token.type === 'list_item_open' && Number(token.info) > 1) token.attrSet('value', token.info)
  }
}

export function keptWords(markdown: MarkdownIt): void {
  markdown.disable(['reference', 'autolink', 'footnote_inline'])
  markdown.core.ruler.before('block', 'note_references', noteReferences)
  markdown.core.ruler.after('block', 'keep_block_words', keepBlockWords)
  restrict(markdown, 'table', hasNoSpareCell)
  restrict(markdown, 'abbr_def', isUsedAbbreviation)
  restrict(markdown, 'footnote_def', isUsedFootnote)
  restrict(markdown, 'lheading', isUnderlinedTitle)
  restrict(markdown, 'list', (state, line) => !isInDiff(state, line) && !isStarOfCode(state, line))
  // A comparison, Python's prompt and a conflict's last line.
  restrict(markdown, 'blockquote', (state, line) => !/^(>+=|>\d|>>> |>{7} )/.test(lineAt(state, line)))
}
