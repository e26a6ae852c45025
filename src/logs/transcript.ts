import type { LogProblem } from '../model/ci/log-problem'
import { limits } from '../model/limits'
import { count } from '../model/text'
import { linesAhead } from './error-forms'
import { findProblem, looksLikeError } from './find-problem'
import { markIn, type Mark, type Section } from './sections'
import { mentionsIn, type Mention, type Resolve } from './source-paths'

/** A log as it stands. Rows count from 0. */
export interface LogView {
  text: string
  sections: Section[]
  links: (Mention & { row: number })[]
  /** In the log's order, with those of a start that was left out. */
  problems: LogProblem[]
  firstErrorRow: number | undefined
}

interface Line {
  text: string
  mark: Mark | undefined
  /** Absent until the lines after it are known. */
  found?: Found
}

interface Found {
  links: readonly Mention[]
  problem?: LogProblem
  /** Where the report of an error begins, with or without a place: 0, or some lines before. */
  errorAt?: number | undefined
}

const nothing: Found = { links: [] }
const mostLinks = 10_000
/** Patterns are tried on this much of a line. */
const scannedCharacters = 1000

function lineOf(text: string): Line {
  const mark = markIn(text)
  return { text: mark?.opens ? mark.title : text, mark }
}

/** Once for each place and message, and no more than the limit of each severity. */
class ProblemSet {
  private readonly counts = { error: 0, warning: 0 }
  private readonly byKey = new Map<string, LogProblem>()

  constructor(first: Iterable<LogProblem> = []) {
    for (const problem of first) this.add(problem)
  }

  get all(): LogProblem[] {
    return [...this.byKey.values()]
  }

  add(problem: LogProblem): void {
    const key = `${problem.line} ${problem.path} ${problem.message}`
    if (!this.byKey.has(key) && this.counts[problem.severity]++ < limits.logProblems) this.byKey.set(key, problem)
  }
}

/** The end of a log, within the limits, and all that was found in it. Each line is searched once. */
export class Transcript {
  private readonly lines: Line[] = []
  private readonly earlier = new ProblemSet()
  private size = 0
  private dropped = 0

  constructor(private readonly resolve: Resolve) {}

  push(text: string): void {
    const line = lineOf(text)
    this.lines.push(line)
    this.size += line.text.length + 1
    const index = this.lines.length - 1 - linesAhead
    const settled = this.lines[index]
    if (settled) settled.found ??= this.search(this.lines, index)
    if (this.size > limits.logBytes * 1.1 || this.lines.length > limits.logLines * 1.1) this.trim()
  }

  /** `rest` follows the lines that were pushed, and may yet change. */
  view(rest: readonly string[]): LogView {
    this.trim()
    const lines = [...this.lines, ...rest.map(lineOf)]
    const rows =
      this.dropped > 0 ? [`[The start is left out: ${count(this.dropped, 'line')}. The browser shows all of it.]`] : []
    const problems = new ProblemSet(this.earlier.all)
    const [sections, links, open]: [Section[], LogView['links'], number[]] = [[], [], []]
    const firstError: { placed?: number; other?: number } = {}
    for (const [index, { text, mark, found: known }] of lines.entries()) {
      const row = rows.length
      if (mark && !mark.opens) {
        const first = open.pop()
        if (first !== undefined && first < row - 1) sections.push({ first, last: row - 1 })
        continue
      }
      if (mark) open.push(row)
      rows.push(text)
      const found = known ?? this.search(lines, index)
      for (const link of found.links) links.push({ ...link, row })
      if (found.problem) problems.add(found.problem)
      if (found.errorAt !== undefined) firstError[found.problem ? 'placed' : 'other'] ??= row + found.errorAt
    }
    const firstErrorRow = firstError.placed ?? firstError.other
    return {
      text: rows.length > 0 ? `${rows.join('\n')}\n` : '',
      sections,
      links: links.length > mostLinks ? [...links.slice(0, mostLinks / 2), ...links.slice(-mostLinks / 2)] : links,
      problems: problems.all,
      firstErrorRow: firstErrorRow && Math.max(0, firstErrorRow),
    }
  }

  private search(lines: readonly Line[], index: number): Found {
    const at = (offset: number) => lines[index + offset]?.text.slice(0, scannedCharacters)
    const text = at(0) ?? ''
    const links = /\d/.test(text) ? mentionsIn(text, this.resolve) : []
    const report = findProblem(at, this.resolve)
    if (report) {
      const { problem, begins, span } = report
      const { path, line, column } = problem
      const linked = links.some((link) => link.path === path && link.line === line)
      return {
        links: linked ? links : [...links, { path, line, column, ...span }],
        problem,
        errorAt: problem.severity === 'error' ? begins : undefined,
      }
    }
    if (looksLikeError(text)) return { links, errorAt: 0 }
    return links.length > 0 ? { links } : nothing
  }

  private trim(): void {
    let gone = 0
    for (const { text, found } of this.lines) {
      if (this.size <= limits.logBytes && this.lines.length - gone <= limits.logLines) break
      if (found?.problem) this.earlier.add(found.problem)
      this.size -= text.length + 1
      gone++
    }
    this.lines.splice(0, gone)
    this.dropped += gone
  }
}
