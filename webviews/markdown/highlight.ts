import highlighter from 'highlight.js/lib/common'
import cmake from 'highlight.js/lib/languages/cmake'
import dart from 'highlight.js/lib/languages/dart'
import dockerfile from 'highlight.js/lib/languages/dockerfile'
import elixir from 'highlight.js/lib/languages/elixir'
import haskell from 'highlight.js/lib/languages/haskell'
import nix from 'highlight.js/lib/languages/nix'
import ocaml from 'highlight.js/lib/languages/ocaml'
import protobuf from 'highlight.js/lib/languages/protobuf'
import scala from 'highlight.js/lib/languages/scala'
import { markInvisible, unmarkInvisible } from './invisible'

for (const [name, grammar] of Object.entries({
  cmake,
  dart,
  dockerfile,
  elixir,
  haskell,
  nix,
  ocaml,
  protobuf,
  scala,
})) {
  highlighter.registerLanguage(name, grammar)
}

const mostCharacters = 20_000
// Many grammars take the square of a word's length, or of a run of lines. So they get neither long lines nor much at once.
const [longestLine, longestPiece] = [1000, 4000]

/** Cut where a top-level item starts if there is one, since a string or a comment that is cut loses its colour. */
export function piecesOf(code: string): string[] | undefined {
  if (code.length > mostCharacters || code.split('\n').some((line) => line.length > longestLine)) return undefined
  const pieces: string[] = []
  let rest = code
  while (rest.length > longestPiece) {
    const start = rest.slice(0, longestPiece)
    const item = [...start.matchAll(/\n\n(?=\S)/g)].at(-1)
    const end = item ? item.index + 2 : start.lastIndexOf('\n') + 1
    pieces.push(rest.slice(0, end))
    rest = rest.slice(end)
  }
  return [...pieces, rest]
}

/** This module is loaded only once a text has a code block that names its language. */
export function highlight(code: HTMLElement, language: string): void {
  const grammar = highlighter.getLanguage(language)
  if (!grammar) return
  unmarkInvisible(code)
  const pieces = piecesOf(code.textContent)
  if (pieces)
    code.innerHTML = pieces
      .map((piece) => highlighter.highlight(piece, { language, ignoreIllegals: true }).value)
      .join('')
  markInvisible(code)
  if (pieces) code.parentElement?.setAttribute('data-language', grammar.name ?? language)
}
