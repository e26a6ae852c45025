import type { MarkdownIt } from 'markdown-it'

/** `Some(_)`, `|_|`, `count(*)`, `use a::*;`, `"*"` and `.*`, where the sign stands for "anything", and `{a}_{b}`. */
function isWildcard(last: string, run: string, next: string): boolean {
  const isQuoted = /["']/.test(last) && next === last
  return isQuoted || /[)\]}>|;,=?]/.test(next) || (run.length === 1 && /[.:&|<{}/^=$]/.test(last))
}

/** A wildcard never opens emphasis. The same sign can still close it, as in `(*really?*)`. */
export function emphasis(markdown: MarkdownIt): void {
  markdown.inline.State = class extends markdown.inline.State {
    override scanDelims(start: number, canSplitWord: boolean) {
      const found = super.scanDelims(start, canSplitWord)
      const end = start + found.length
      const run = this.src.slice(start, end)
      const isText = /^[*_]/.test(run) && isWildcard(this.src.charAt(start - 1), run, this.src.charAt(end))
      return isText ? { ...found, can_open: false } : found
    }
  }
}
