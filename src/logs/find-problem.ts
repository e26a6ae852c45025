import type { LogProblem } from '../model/ci/log-problem'
import type { Finding } from './causes'
import { errorForms, type Around } from './error-forms'
import type { Parts } from './prefixes'
import { mentionsIn, type Resolve } from './source-paths'

/** Every form has a line number in one of these ways. Most lines have none, and are passed over quickly. */
const lineNumber = /:[ []?\d|\(\d|line[ =]\d/
/** Tasks that run side by side mix their lines. This many are looked through for one task's own. */
const mixedLines = 300

export type LineAt = (offset: number) => Parts | undefined

export interface Report {
  problem: LogProblem
  finding: Finding
  /** The offset of its first line. */
  begins: number
  /** How many characters at the line's end are the report's own. */
  length: number
}

/** Gives the offset of the nth line after or before that has the same label as the line at 0. */
export function sameTask(at: LineAt): (nth: number) => number | undefined {
  const label = at(0)?.label
  if (label === undefined) return (nth) => nth
  const [after, before] = [1, -1].map((step) => {
    const offsets = [0]
    let next = step
    return (nth: number) => {
      for (; offsets.length <= nth && Math.abs(next) <= mixedLines && at(next); next += step)
        if (at(next)?.label === label) offsets.push(next)
      return offsets[nth]
    }
  })
  return (nth) => (nth < 0 ? before : after)?.(Math.abs(nth))
}

/** The error or warning that the line at offset 0 reports about a file of the commit. */
export function findProblem(at: LineAt, resolve: Resolve): Report | undefined {
  const line = at(0)
  if (!line || !lineNumber.test(line.plain)) return undefined
  const offsetOf = sameTask(at)
  const ofTask = (nth: number) => at(offsetOf(nth) ?? Infinity)?.bare
  const labelled = line.label === undefined ? undefined : reportAt(ofTask, resolve, line)
  if (labelled) return { ...labelled, begins: offsetOf(labelled.begins) ?? 0 }
  return reportAt((offset) => at(offset)?.plain, resolve, line)
}

function reportAt(at: Around['at'], resolve: Resolve, { severity: marked }: Parts): Report | undefined {
  const around: Around = { at, isOwn: (text) => mentionsIn(text, resolve).length > 0 }
  const text = at(0) ?? ''
  for (const form of errorForms) {
    const groups: Partial<Record<string, string>> | undefined = form.pattern.exec(text)?.groups
    const printed = groups && (form.path ? form.path(groups, around) : groups['path'])
    const path = printed && resolve(printed)
    if (!path) continue
    const details = form.details ? form.details(around, groups) : {}
    if (!details) return undefined
    const stated = details.severity ?? groups['severity'] ?? marked
    const severity = (stated ?? 'error').toLowerCase()
    if (severity !== 'error' && severity !== 'warning') return undefined
    const message = (details.message ?? groups['message'] ?? text).trim().replace(/\s{2,}/g, ' ') || text.trim()
    const [line, column] = [
      Math.min(Number(groups['line']), 1e8) || 1,
      Math.min(Number(groups['column']), 1e6) || undefined,
    ]
    const begins = details.begins ?? 0
    return {
      problem: { path, line, column, severity, message },
      finding: {
        kind: form.kind === 'listed' && stated !== undefined ? 'stated' : (form.kind ?? 'stated'),
        isError: severity === 'error',
        test: panickedTest(at(begins) ?? ''),
      },
      begins,
      length: text.trimStart().length,
    }
  }
  return undefined
}

function panickedTest(text: string): string | undefined {
  return /\bthread '([^']+)'.* panicked at /.exec(text)?.[1]
}

/** For a log that names no place: where to open it. */
export function unplacedError({ plain, severity }: Parts): Finding | undefined {
  const looksSo =
    severity === 'error' ||
    /(^|[\s:\]])(error(\[\w+\])?|fatal|panic|\w*Error):|^\W*(ERROR|FAIL(ED|URE)?|FATAL|not ok|Traceback)\b|: (fatal )?error \w+:|npm (ERR!|error)|\*\*\* .*Error|panicked at|: command not found$|^Failed to load /.test(
      plain,
    )
  return looksSo && severity !== 'warning' ? { kind: 'unplaced', isError: true, test: panickedTest(plain) } : undefined
}
