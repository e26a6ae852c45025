import type { LogProblem } from '../model/ci/log-problem'
import { limits } from '../model/limits'
import { count } from '../model/text'
import { standings, weigh, type Standing, type Weighed } from './causes'
import { linesAhead } from './error-forms'
import { findProblem, sameTask, unplacedError } from './find-problem'
import { nativeStage, type NativeStage } from './native-steps'
import { partsOf } from './prefixes'
import { markIn, type Mark, type Section } from './sections'
import { isInDiff, signOf } from './signs'
import { mentionsIn, type Mention, type Place, type SourcePaths } from './source-paths'
import { atTheStart, follow, placeOf, type Whereabouts } from './whereabouts'

/** A log as it stands. Rows count from 0. */
export interface LogView {
  text: string
  sections: Section[]
  links: (Mention & { row: number })[]
  /** The first error is the likeliest cause of a failure. It has those of a start that was left out. */
  problems: LogProblem[]
  firstErrorRow: number | undefined
}

interface Line extends Weighed {
  text: string
  mark: Mark | undefined
  where: Whereabouts
  stage: NativeStage
  isDiff: boolean
  /** Whether the lines after it were known when it was searched. */
  isSettled: boolean
  links: readonly Mention[]
  problem: LogProblem | undefined
  /** Where the report of its finding begins: 0, or some lines before. */
  begins: number
}

interface Ranked {
  standing: Standing
  problem: LogProblem
}

const noLinks: readonly Mention[] = []
const mostLinks = 10_000
/** Patterns are tried on this much of a line. */
const scannedCharacters = 1000

const rankOf = (standing: Standing) => standings.indexOf(standing)
const isSkipped = ({ stage }: Line) => stage === 'heading' || stage === 'passed'

/** In order of standing, once for each place and message, and no more than the limit of each severity. */
function ranked(all: readonly Ranked[]): Ranked[] {
  const [counts, seen] = [{ error: 0, warning: 0 }, new Set<string>()]
  return all
    .toSorted((a, b) => rankOf(a.standing) - rankOf(b.standing))
    .filter(({ problem: { line, path, message, severity } }) => {
      const key = `${line} ${path} ${message}`
      if (seen.has(key)) return false
      seen.add(key)
      return counts[severity]++ < limits.logProblems
    })
}

function problemsOf(lines: readonly Line[], weights: ReadonlyMap<number, Standing>): Ranked[] {
  return lines.flatMap(({ problem }, index): Ranked[] => {
    const standing = problem && weights.get(index)
    if (!standing || standing === 'noise') return []
    return [{ standing, problem: standing === 'survived' ? { ...problem, severity: 'warning' } : problem }]
  })
}

/** The end of a log, within the limits, and all that was found in it. Each line is searched once. */
export class Transcript {
  private readonly lines: Line[] = []
  private earlier: Ranked[] = []
  private size = 0
  private dropped = 0

  constructor(private readonly sources: SourcePaths) {}

  push(text: string): void {
    const line = this.lineOf(text, this.lines.at(-1))
    this.lines.push(line)
    this.size += line.text.length + 1
    const index = this.lines.length - 1 - linesAhead
    const settled = this.lines[index]
    if (settled) Object.assign(settled, this.search(this.lines, index), { isSettled: true })
    if (this.size > limits.logBytes * 1.1 || this.lines.length > limits.logLines * 1.1) this.trim()
  }

  /** `rest` follows the lines that were pushed, and may yet change. */
  view(rest: readonly string[]): LogView {
    this.trim()
    const lines = [...this.lines]
    for (const text of rest) lines.push(this.lineOf(text, lines.at(-1)))
    const weights = this.weigh(lines)
    const rows =
      this.dropped > 0
        ? [`[The start is left out: ${count(this.dropped, 'line')}. Open the log in a browser to see all of it.]`]
        : []
    const [sections, links, open]: [Section[], LogView['links'], number[]] = [[], [], []]
    const firstRows = new Map<Standing | undefined, number>()
    for (const [index, line] of lines.entries()) {
      const [row, { text, mark, begins }, standing] = [rows.length, line, weights.get(index)]
      if (mark && !mark.opens) {
        const first = open.pop()
        if (first !== undefined && first < row - 1) sections.push({ first, last: row - 1 })
        continue
      }
      if (mark) open.push(row)
      rows.push(text)
      for (const link of line.links) links.push({ ...link, row })
      if (line.finding?.isError && !firstRows.has(standing)) firstRows.set(standing, Math.max(0, row + begins))
    }
    return {
      text: rows.length > 0 ? `${rows.join('\n')}\n` : '',
      sections,
      links: links.length > mostLinks ? [...links.slice(0, mostLinks / 2), ...links.slice(-mostLinks / 2)] : links,
      problems: ranked([...this.earlier, ...problemsOf(lines, weights)]).map(({ problem }) => problem),
      firstErrorRow: standings.slice(0, rankOf('survived')).flatMap((standing) => firstRows.get(standing) ?? [])[0],
    }
  }

  private lineOf(printed: string, before: Line | undefined): Line {
    const mark = markIn(printed)
    const text = mark?.opens ? mark.title : printed
    const [parts, isHeading] = [partsOf(text.slice(0, scannedCharacters)), mark?.opens === true]
    const stage = nativeStage(before?.stage ?? 'not-native', text)
    const isDiff = !isHeading && isInDiff(before?.isDiff ?? false, parts)
    // The output of `git show` is a diff too.
    const isQuoted = stage === 'passed' || (isDiff && /^\s*[+-] /.test(parts.bare))
    const [was, sign] = [before?.where ?? atTheStart, isQuoted ? undefined : signOf(parts, isHeading)]
    const where = isQuoted ? was : follow(this.sources, was, parts, isHeading)
    const unsearched = { isSettled: false, links: noLinks, finding: undefined, problem: undefined, begins: 0 }
    return { text, mark, parts, sign, where, stage, isDiff, ...unsearched }
  }

  /** First searches the last lines, as far as what follows them is known. */
  private weigh(lines: readonly Line[]): Map<number, Standing> {
    for (const [index, line] of lines.entries()) if (!line.isSettled) Object.assign(line, this.search(lines, index))
    return weigh(lines, (index) => lines[index] === undefined || isSkipped(lines[index]))
  }

  private search(lines: readonly Line[], index: number): Pick<Line, 'links' | 'finding' | 'problem' | 'begins'> {
    const line = lines[index]
    if (!line || isSkipped(line)) return { links: noLinks, finding: undefined, problem: undefined, begins: 0 }
    const { parts, sign, where } = line
    const at = (offset: number) => lines[index + offset]?.parts
    const ahead = () => {
      const offsetOf = sameTask(at)
      return Array.from({ length: linesAhead }, (_, nth) => at(offsetOf(nth + 1) ?? Infinity) ?? []).flat()
    }
    let place: Place | undefined
    const resolve = (printed: string) =>
      this.sources.resolve(printed, () => (place ??= placeOf(this.sources, where, parts, ahead)))
    const text = line.text.slice(0, scannedCharacters)
    const shift = text.length - parts.plain.length
    const mentions = /\d/.test(parts.plain) ? mentionsIn(parts.plain, resolve) : noLinks
    const shifted = (link: Mention) => ({ ...link, start: link.start + shift, end: link.end + shift })
    const links = mentions.length > 0 ? mentions.map(shifted) : noLinks
    // A command, or the name of a test that passed, can quote an error.
    const isQuoting = sign?.type === 'command' || sign?.type === 'testPassed'
    const report = isQuoting ? undefined : findProblem(at, resolve)
    if (!report) {
      const isFailure = sign?.type === 'report' || sign?.type === 'stepFailed'
      const finding = isQuoting ? undefined : unplacedError(isFailure ? { ...parts, severity: 'error' } : parts)
      return { links, finding, problem: undefined, begins: 0 }
    }
    const { problem, finding, begins, length } = report
    const { path, line: number, column } = problem
    const whole = { path, line: number, column, start: text.length - length, end: text.length }
    const isLinked = links.some((link) => link.path === path && link.line === number)
    return { links: isLinked ? links : [...links, whole], problem, finding, begins }
  }

  private trim(): void {
    let gone = 0
    for (const { text } of this.lines) {
      if (this.size <= limits.logBytes && this.lines.length - gone <= limits.logLines) break
      this.size -= text.length + 1
      gone++
    }
    if (gone === 0) return
    const lost = this.lines.slice(0, gone)
    if (lost.some(({ problem }) => problem))
      this.earlier = ranked([...this.earlier, ...problemsOf(lost, this.weigh(this.lines))])
    this.lines.splice(0, gone)
    this.dropped += gone
  }
}
