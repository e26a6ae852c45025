import { diffArrays } from 'diff'
import type { LineRange } from '../cobs/discussion'

/** A diff that takes longer counts as a rewrite, so that it cannot block the editor. */
const diffBudgetMs = 30

interface Stretch {
  from: number
  to: number
  length: number
}

function unchangedStretches(before: readonly string[], after: readonly string[]): Stretch[] {
  const shorter = Math.min(before.length, after.length)
  let head = 0
  while (head < shorter && before[head] === after[head]) head++
  let tail = 0
  while (tail < shorter - head && before.at(-1 - tail) === after.at(-1 - tail)) tail++

  const stretches = [{ from: 0, to: 0, length: head }]
  const middle = (lines: readonly string[]) => lines.slice(head, lines.length - tail)
  let [from, to] = [head, head]
  for (const part of diffArrays(middle(before), middle(after), { timeout: diffBudgetMs }) ?? []) {
    if (!part.added && !part.removed) stretches.push({ from, to, length: part.count })
    if (!part.added) from += part.count
    if (!part.removed) to += part.count
  }
  return [...stretches, { from: before.length - tail, to: after.length - tail, length: tail }]
}

/** The first two. By Knuth, Morris and Pratt, since a long block of like lines would be compared at every start. */
function occurrences(lines: readonly string[], block: readonly string[]): number[] {
  const fallback = [0]
  const extend = (matched: number, line: string | undefined) => {
    while (matched > 0 && block[matched] !== line) matched = fallback[matched - 1] ?? 0
    return block[matched] === line ? matched + 1 : 0
  }
  for (let at = 1; at < block.length; at++) fallback.push(extend(fallback[at - 1] ?? 0, block[at]))
  const found: number[] = []
  for (let at = 0, matched = 0; at < lines.length && found.length < 2; at++) {
    matched = extend(matched, lines[at])
    if (matched === block.length) found.push(at + 1 - matched)
  }
  return found
}

/** Whether the lines say enough to be recognised: a brace or a blank line does not. */
function isDistinctive(lines: readonly string[]): boolean {
  return /(?:[\p{L}\p{N}][^\p{L}\p{N}]*){3}/u.test(lines.join(''))
}

/** Gives where lines of `before` are in `after`, or undefined when they changed or could be mistaken for others. */
export function lineFollower(
  before: readonly string[],
  after: readonly string[],
): (range: LineRange) => LineRange | undefined {
  const stretches = unchangedStretches(before, after)
  return ({ first, last }) => {
    if (first < 1 || last < first || last > before.length) return undefined
    const at = (start: number) => ({ first: start + 1, last: start + 1 + last - first })
    const block = before.slice(first - 1, last)
    const stretch = stretches.find(({ from, length }) => from < first && last <= from + length)
    if (stretch) {
      const { from, to, length } = stretch
      const wholeFile = length === before.length
      const neighbours = [...before.slice(from, first - 1).slice(-5), ...before.slice(last, from + length).slice(0, 5)]
      if (wholeFile || isDistinctive(neighbours)) return at(to + first - 1 - from)
    }
    // Moved, or left with no neighbour to vouch for it: it must then be the only such text on both sides.
    if (!isDistinctive(block) || occurrences(before, block).length > 1) return undefined
    const [only, another] = occurrences(after, block)
    return only === undefined || another !== undefined ? undefined : at(only)
  }
}

/** Lines of one text, from 0 with the end excluded, and those that took their place in another. */
export interface Hunk {
  before: [start: number, end: number]
  after: [start: number, end: number]
}

export function hunksBetween(before: readonly string[], after: readonly string[]): Hunk[] {
  const hunks: Hunk[] = []
  let [from, to] = [0, 0]
  for (const stretch of unchangedStretches(before, after)) {
    if (stretch.from > from || stretch.to > to) hunks.push({ before: [from, stretch.from], after: [to, stretch.to] })
    ;[from, to] = [stretch.from + stretch.length, stretch.to + stretch.length]
  }
  return hunks
}

/** As `lineFollower`, but lines that changed give those that took their place, or the line before a deletion. */
export function nearestLines(before: readonly string[], after: readonly string[]): (range: LineRange) => LineRange {
  const [follow, hunks] = [lineFollower(before, after), hunksBetween(before, after)]
  const place = (line: number, edge: 'first' | 'last') => {
    const hunk = hunks.findLast(({ before: [start] }) => start < line)
    if (!hunk) return line
    const [[start, end], [newStart, newEnd]] = [hunk.before, hunk.after]
    if (line > end) return line + newEnd - end
    return edge === 'last' && line === end ? newEnd : Math.min(newStart + line - start, newEnd)
  }
  const clamp = (line: number) => Math.max(1, Math.min(line, after.length))
  return (range) =>
    follow(range) ?? { first: clamp(place(range.first, 'first')), last: clamp(place(range.last, 'last')) }
}

/** The lines of `after` that stand where a range of `before` stood. There are none if it was only deleted. */
export function linesInPlaceOf(before: readonly string[], after: readonly string[], range: LineRange): string[] {
  const hunks = hunksBetween(before, after)
  const place = (line: number, edge: 0 | 1) => {
    const hunk = hunks.findLast(({ before: [start] }) => start < line)
    if (!hunk) return line - 1 + edge
    const [[start, end], [newStart, newEnd]] = [hunk.before, hunk.after]
    // Where as many lines came as went, each stands for the one in its place.
    return line > end || end - start === newEnd - newStart ? line - 1 + edge + newEnd - end : hunk.after[edge]
  }
  return after.slice(place(range.first, 0), place(range.last, 1))
}

/** The runs of lines in `after` that `before` has too. */
export function keptLines(before: readonly string[], after: readonly string[]): LineRange[] {
  const stretches = unchangedStretches(before, after).filter(({ length }) => length > 0)
  return stretches.map(({ to, length }) => ({ first: to + 1, last: to + length }))
}
