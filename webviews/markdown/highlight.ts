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

/** Some grammars are slow on long input. */
const mostCharacters = 20_000

/** This module is loaded only once a text has a code block that names its language. */
export function highlight(code: HTMLElement, language: string): void {
  const grammar = highlighter.getLanguage(language)
  if (!grammar || code.textContent.length > mostCharacters) return
  code.innerHTML = highlighter.highlight(code.textContent, { language, ignoreIllegals: true }).value
  code.parentElement?.setAttribute('data-language', grammar.name ?? language)
}
