import type { LineRange } from '../cobs/discussion'
import { limits } from '../limits'
import { fenced, splitLines } from '../text'
import { lineFollower } from './line-following'
import { spelledLike } from './spelling'

export type SuggestionState = 'fits' | 'applied' | 'outdated'

export interface Suggestion {
  lines: string[]
  /** The comment's lines that its fence takes, from 0, the end excluded. */
  from: number
  to: number
}

/** With no code, it suggests deleting the lines. */
export function suggestionFor(code: string | undefined): string {
  return code === undefined ? '```suggestion\n```' : fenced(code, 'suggestion')
}

/** A comment's own words, without its suggestions. */
export function withoutSuggestions(body: string): string {
  const lines = splitLines(body)
  for (const { from, to } of findSuggestions(body).reverse()) lines.splice(from, to - from)
  return lines.join('\n').trim()
}

/** Each closed `suggestion` fence of a comment, up to the limit. They are alternatives for the same lines. */
export function findSuggestions(body: string): Suggestion[] {
  if (!body.includes('suggestion')) return []
  const lines = splitLines(body)
  const found: Suggestion[] = []
  let open: { at: number; indent: number; fence: string; suggests: boolean } | undefined
  for (const [at, line] of lines.entries()) {
    const [, spaces = '', fence, info = ''] = /^( {0,3})(`{3,}|~{3,})(.*)/s.exec(line) ?? []
    if (fence === undefined || (fence.startsWith('`') && info.includes('`'))) continue
    if (!open) {
      open = { at, indent: spaces.length, fence, suggests: info.trim() === 'suggestion' }
    } else if (fence.startsWith(open.fence) && info.trim() === '') {
      const indent = new RegExp(`^ {0,${open.indent}}`)
      const code = lines.slice(open.at + 1, at).map((text) => text.replace(indent, ''))
      if (open.suggests) found.push({ lines: code, from: open.at, to: at + 1 })
      if (found.length === limits.suggestionsPerComment) break
      open = undefined
    }
  }
  return found
}

const stateWords = { fits: '', applied: ' (applied)', outdated: ' (no longer fits)' }

/** Rewrites a comment so that each suggestion shows as a diff against the lines it is about, if they fit in one. */
export function withSuggestionsAsDiffs(
  body: string,
  original: readonly string[],
  states: readonly SuggestionState[] = [],
): string {
  const suggestions = findSuggestions(body)
  const quoted = original.reduce((sum, line) => sum + line.length + 2, 0)
  if (suggestions.length === 0 || body.length + suggestions.length * quoted > limits.commentCharacters) return body
  const lines = splitLines(body)
  for (const [index, { lines: proposed, from, to }] of [...suggestions.entries()].reverse()) {
    const diff = [...original.map((line) => `-${line}`), ...proposed.map((line) => `+${line}`)]
    const heading = `Suggested change${suggestions.length > 1 ? ` ${index + 1}` : ''}${stateWords[states[index] ?? 'fits']}:`
    lines.splice(from, to - from, '', heading, fenced(diff.join('\n'), 'diff'))
  }
  return lines.join('\n')
}

/** Lines of a file, from 0. With no length, a place between two lines. */
export interface Stretch {
  start: number
  length: number
}

/** Where `block` is in `current`, were it in the place of `range`. `exact` says that its neighbours are the same too. */
function locate(original: readonly string[], range: LineRange, block: readonly string[], current: readonly string[]) {
  const expected = [...original.slice(0, range.first - 1), ...block, ...original.slice(range.last)]
  const follow = lineFollower(expected, current)
  const last = range.first + block.length - 1
  const wide = { first: Math.max(1, range.first - 1), last: Math.min(expected.length, last + 1) }
  const withNeighbours = follow(wide)
  const found = withNeighbours ?? (block.length > 0 ? follow({ first: range.first, last }) : undefined)
  const start = found && found.first - 1 + (withNeighbours ? range.first - wide.first : 0)
  return start === undefined ? undefined : { start, length: block.length, exact: withNeighbours !== undefined }
}

/**
 * How each of a comment's suggestions stands in `current`, a later state of the file `original`. `stretch` is what
 * applying one would replace: the lines that were commented on, or the alternative that has taken their place.
 * `replacements` are the lines that each would put there.
 */
export function judgeSuggestions(
  original: readonly string[],
  range: LineRange,
  suggestions: readonly Suggestion[],
  current: readonly string[],
): { states: SuggestionState[]; stretch: Stretch | undefined; replacements: string[][] } {
  if (suggestions.length === 0) return { states: [], stretch: undefined, replacements: [] }
  const quoted = original.slice(range.first - 1, range.last)
  const wasThere = new Set(quoted)
  const replacements = suggestions.map(({ lines }) => spelledLike(quoted, lines))
  const present = [quoted, ...replacements]
    .flatMap((block) => {
      const found = range.last <= original.length && locate(original, range, block, current)
      // Lines that were there before show nothing by being there still.
      const isEvidence = block === quoted || block.some((line) => !wasThere.has(line))
      return found && (found.exact || isEvidence) ? { ...found, text: JSON.stringify(block) } : []
    })
    // One block can hold another, as when a suggestion only adds a line.
    .sort((a, b) => Number(b.exact) - Number(a.exact) || b.length - a.length)[0]
  const stateOf = (lines: string[]): SuggestionState => {
    if (!present) return 'outdated'
    return present.text === JSON.stringify(lines) ? 'applied' : 'fits'
  }
  const stretch = present && { start: present.start, length: present.length }
  return { states: replacements.map(stateOf), stretch, replacements }
}
