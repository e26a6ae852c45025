import type { LineRange } from '../cobs/discussion'
import { hunksBetween } from './line-following'

export interface SuggestedEdit {
  /** The committed lines that it replaces. */
  lines: LineRange
  replacement: string[]
  /** Where it is in the edited text. */
  edited: LineRange
}

/** The editor's line after a file's last line break is no line of the file. */
export function withoutPhantomLine(lines: readonly string[]): readonly string[] {
  return lines.at(-1) === '' ? lines.slice(0, -1) : lines
}

/** Each edit of a file as a replacement of whole lines. A comment needs a line, so an insertion takes a neighbour. */
export function editsOf(committed: readonly string[], edited: readonly string[]): SuggestedEdit[] {
  const [before, after] = [withoutPhantomLine(committed), withoutPhantomLine(edited)]
  const spans: { start: number; end: number; from: number; to: number }[] = []
  for (const hunk of before.length > 0 ? hunksBetween(before, after) : []) {
    const [[start, end], [from, to]] = [hunk.before, hunk.after]
    const [back, on] = [Number(start === end && start > 0), Number(end === 0)]
    const span = { start: start - back, end: end + on, from: from - back, to: to + on }
    const last = spans.at(-1)
    if (last && span.start < last.end) Object.assign(last, { end: span.end, to: span.to })
    else spans.push(span)
  }
  return spans.map(({ start, end, from, to }) => ({
    lines: { first: start + 1, last: end },
    replacement: after.slice(from, to),
    edited: { first: Math.min(from + 1, to), last: Math.max(from + 1, to) },
  }))
}
