/** Lines that were replaced, with no context. Each line keeps its line break, and holds one byte to a character. */
export interface Hunk {
  /** How many lines of the old text come before it. */
  start: number
  removed: readonly string[]
  added: readonly string[]
}

export function linesOf(bytes: string): string[] {
  return bytes.match(/[^\n]*\n|[^\n]+/g) ?? []
}

const endsOpen = ({ removed, added }: Hunk) => [removed, added].some((lines) => lines.at(-1)?.endsWith('\n') === false)

/** Two runs of one repeated line, such as a blank one, that were both added or both removed, fit in either order. */
function areAlike(a: Hunk, b: Hunk): boolean {
  const [removed, added] = [a.removed.concat(b.removed), a.added.concat(b.added)]
  return (removed.length === 0 || added.length === 0) && new Set([...removed, ...added]).size === 1
}

export interface Passage {
  /** Whether the commit wrote the hunk's lines, or a line right beside them. */
  touches: boolean
  /** Where the hunk starts in the text before the commit; undefined when it needs the commit. */
  start: number | undefined
}

/** Moves a hunk of the text after a commit to the text before it. `written` are the commit's hunks, in order. */
export function passBack(hunk: Hunk, written: readonly Hunk[]): Passage {
  const end = hunk.start + hunk.removed.length
  let [touches, start, grown] = [false, hunk.start, 0]
  for (const other of written) {
    const from = other.start + grown
    const to = from + other.added.length
    if (from > end) break
    grown += other.added.length - other.removed.length
    if (to <= hunk.start) start = hunk.start - grown
    if (to < hunk.start) continue
    // A line with no line break must stay the last.
    if (endsOpen(hunk) || endsOpen(other)) return { touches: true, start: undefined }
    const overlaps = hunk.start < to && from < end
    if (!areAlike(hunk, other)) touches = true
    else if (overlaps && hunk.removed.length === 0) return { touches, start: other.start }
    if (overlaps) return { touches: true, start: undefined }
  }
  return { touches, start }
}

/** Whether two hunks of the same text overlap or adjoin. */
export function meet(a: Hunk, b: Hunk): boolean {
  return a.start <= b.start + b.removed.length && b.start <= a.start + a.removed.length
}

/** Undefined unless each hunk finds the lines that it removes. Hunks with the same start keep their order. */
export function applyHunks(lines: readonly string[], hunks: readonly Hunk[]): string | undefined {
  let [text, at] = ['', 0]
  for (const { start, removed, added } of hunks.toSorted((a, b) => a.start - b.start)) {
    if (start < at || start > lines.length || removed.some((line, index) => lines[start + index] !== line))
      return undefined
    text += lines.slice(at, start).join('') + added.join('')
    at = start + removed.length
  }
  return text + lines.slice(at).join('')
}
