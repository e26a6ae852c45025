import type { Env, MarkdownIt, StateInline } from 'markdown-it'

export interface ProseEnv extends Env {
  /** Whether lines that a text editor wrapped are joined again. */
  reflow?: boolean
}

/** Commit messages are wrapped at 72 columns, give or take. */
const [narrowest, widest] = [64, 82]
export const trailer =
  /^(\w+(-\w+)+|BREAKING CHANGE|Fixes|Closes|Resolves|Refs?|References|Link|Cc|Bug|Issue|See|\[[^\]]+\]): \S/

/** Whether a line ended only because the next word would not fit on it. */
function wasWrapped(line: string, next: string): boolean {
  if (trailer.test(line) || trailer.test(next) || (/^\w+: /.test(line) && /^\w+: /.test(next))) return false
  const word = /^\S*/.exec(next)?.[0] ?? ''
  const fits = line.length <= widest || !line.slice(narrowest).includes(' ')
  return fits && line.length + 1 + word.length > narrowest && !/[;{}\\]$|\S {3,}\S/.test(line)
}

function breakLine(state: StateInline, silent: boolean): boolean {
  const { src, pos } = state
  if (src[pos] !== '\n') return false
  const line = src.slice(src.lastIndexOf('\n', pos - 1) + 1, pos)
  const joins =
    (state.env as ProseEnv).reflow === true &&
    !line.endsWith('  ') &&
    wasWrapped(line.trim(), src.slice(pos + 1, pos + 200).trimStart())
  state.pos++
  while (state.pos < state.posMax && (src[state.pos] === ' ' || src[state.pos] === '\t')) state.pos++
  if (silent) return true
  state.pending = state.pending.trimEnd()
  state.push(joins ? 'softbreak' : 'hardbreak', 'br', 0)
  // Code that is pasted with no fence keeps its shape. A browser would drop plain spaces.
  const indent = src.slice(pos + 1, state.pos).replaceAll('\t', '    ').length
  if (!joins && indent > 1 && !/^<\/?(details|summary)/.test(src.slice(state.pos, state.pos + 10)))
    state.pending = '\u00a0'.repeat(indent)
  return true
}

export function lineBreaks(markdown: MarkdownIt): void {
  markdown.inline.ruler.at('newline', breakLine)
}
