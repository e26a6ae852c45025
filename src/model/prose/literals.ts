import type { MarkdownIt, StateCore, StateInline } from 'markdown-it'

/** The text on both sides of a character, as far as a rule looks. `after` starts with the character. */
interface Site {
  before: string
  after: string
  /** The run of characters around it with no white space. */
  word: string
}

const reach = 120
const revision = /HEAD$|^(main|master|trunk|dev|develop|origin|stash|[0-9a-f]{7,40})$|^v\d/

/** `H~2~O` and `x^2^`, and not `HEAD~3..HEAD~1`, `main^2^`, `a^b^c` or `~/a:~/b`. */
function isScript({ before, after, word }: Site): boolean {
  const [, , inner = '', next = ''] = /^([~^])([+−-]?[\p{L}\p{N}]{1,12}[+−-]?|[+−-])\1(.?)/u.exec(after) ?? []
  const base = /[\p{L}\p{N}_]*$/u.exec(before)?.[0] ?? ''
  if (inner === '' || /[\d~^_{]/.test(next) || /\.\.|[/\\@]|[a-z]\w*\.\w+[~^]\d/i.test(word)) return false
  if (revision.test(base) || /[~^]$|\w-\p{L}+$/u.test(before)) return false
  const isNumber = /^[+−-]?\d+[+−-]?$/.test(inner)
  return isNumber ? !/^\p{Ll}{5}|_/u.test(base) || after.startsWith('^') : !/\p{L}/u.test(next)
}

/** `==this==` as words of their own, and not comparisons, arrows, rules or Valgrind's `==123==`. */
function isMark({ before, after }: Site): boolean {
  const opens = /(^|[\s("'*_[])$/.test(before) && /^==(?!\d+==)[^\s=>]/.test(after)
  return opens || (/[^\s=]$/.test(before) && /^==($|[\s)"'*_\].,;:!?])/.test(after))
}

/** The length of the run at the start of `after`, if it is an operator, a pointer or part of a glob. */
function operatorRun({ before, after }: Site, run: string): number {
  const [last, next] = [before.slice(-1), after.slice(run.length)]
  const inWord = /[a-z\d)\]]/i.test(last) && /^([a-z\d([]|\.\.\w)/i.test(next)
  const inGlob = /^(\/|\.\w)/.test(next) || (/[/<]/.test(last) && /^[\w-]|^$|^\s/.test(next))
  return inWord || inGlob ? run.length : 0
}

/** How many characters at this place are text, though Markdown would read them as its own. */
function literalLength(site: Site): number {
  const { before, after, word } = site
  const run = /^(.)\1*/.exec(after)?.[0] ?? ''
  switch (after[0]) {
    case '~':
      if (run.length > 1) return operatorRun(site, run)
      return isScript(site) ? 0 : 1
    case '^':
      return isScript(site) ? 0 : run.length
    case '=':
      return isMark(site) ? 0 : run.length
    case '*':
      return operatorRun(site, run)
    case '_':
      if (/[a-z\d]$/i.test(before) && after.startsWith('_*_')) return 3
      return /^__[a-z]\w*__(?!\w)/i.exec(after)?.[0].length ?? 0
    case '\\':
      // In a Windows path or a regular expression, a backslash escapes nothing of Markdown's.
      if (/\\[\p{L}\p{N}]/u.test(word)) return /^\\+[!-/:-@[-_{-~]?/.exec(after)?.[0].length ?? 0
      if (run.length > 1) return run.length
      // A shell command that goes on in the next line.
      if (after.startsWith('\\\n')) return before.endsWith(' ') ? 1 : 0
      return /^\\["'$%,/;?@{}()|]/.test(after) || (after.startsWith('\\.') && !/\d$/.test(before)) ? 1 : 0
    case '`':
      // Some keyboards put it where an apostrophe is meant.
      return /\p{L}$/u.test(before) && /^`(s|t|d|m|ll|re|ve)\s/.test(after) ? 1 : 0
    case '&':
      // `&sum;` is Rust far more often than it is ∑.
      return /^&(#\w+|lt|gt|amp|quot|apos|nbsp|copy|reg|trade|[mn]dash|hellip|[lr]arr);/.test(after) ? 0 : 1
    case '[':
      // A call with no arguments, and a link's definition.
      return /^\[[^\]]*\]\(\s*\)/.test(after) || (/(^|\n)$/.test(before) && /^\[[^\]]+\]:/.test(after)) ? 1 : 0
    case '!':
      return /^!\[[^\]]*\]\(\s*\)/.test(after) ? 1 : 0
    case ':':
      return /^:[\w+-]+:/.test(after) && !/^[("'*_~[]*(:[\w+-]+:)+([)"'*_~\].,;!?]*$|\]\()/.test(word) ? 1 : 0
    default:
      return 0
  }
}

function keepLiteral(state: StateInline, silent: boolean): boolean {
  const { src, pos, posMax } = state
  if (!'~^=*_\\`&[!:'.includes(src.charAt(pos))) return false
  const before = src.slice(Math.max(0, pos - reach), pos)
  const after = src.slice(pos, Math.min(posMax, pos + reach))
  let start = before.length
  while (start > 0 && before.charAt(start - 1) > ' ') start--
  const length = literalLength({ before, after, word: before.slice(start) + (/^\S*/.exec(after)?.[0] ?? '') })
  if (length === 0) return false
  // Emoji are found later, within one token, so a colon gets a token of its own.
  if (!silent && after.startsWith(':')) state.push('text_special', '', 0).content = ':'
  else if (!silent) state.pending += after.slice(0, length)
  state.pos += length
  return true
}

/** Finding emoji, abbreviations and addresses takes the square of a paragraph's length, so a huge one goes without. */
function spareHugeParagraphs({ tokens }: StateCore): void {
  for (const { children } of tokens) {
    if (!children || children.length < 1000) continue
    for (const token of children) if (token.type === 'text') token.type = 'text_special'
  }
}

/** Lets inline syntax fire only where it is plainly meant. */
export function literals(markdown: MarkdownIt): void {
  markdown.inline.ruler.before('escape', 'literal', keepLiteral)
  markdown.core.ruler.before('linkify', 'spare_huge_paragraphs', spareHugeParagraphs)
}
