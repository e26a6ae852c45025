import type { LogProblem } from '../model/ci/log-problem'
import { errorForms, type Around } from './error-forms'
import { mentionsIn, type Resolve } from './source-paths'

/** What CI systems and Docker put before each line. */
const stamp = /^(?:\[?\d{4}-\d\d-\d\d[T ][\d:.]+(?:Z|[+-][\d:]+)?\]? |\[?\d\d:\d\d:\d\d(?:\.\d+)?\]? |#\d+ \d+\.\d+ )/
/** The task's name, which Nix (`name>`), Compose (`name |`), Turborepo, pnpm and others put before each of its lines. */
const taskLabel =
  /^(?:[\w.+-]+>|\s+>|[a-z][\w.-]* +\||[\w@/-]+(?::[a-z][\w-]*)+:|[\w./-]+ [a-z][\w:-]*:|\[(?!warn|info|debug)[\w @:/.-]+\])(?= )/i
/** Every form has a line number in one of these ways. Most lines have none, and are passed over quickly. */
const lineNumber = /:[ []?\d|\(\d|line[ =]\d/

export interface Report {
  problem: LogProblem
  /** The offset of its first line. */
  begins: number
  /** The columns of the line that name the place. */
  span: { start: number; end: number }
}

/** The error or warning that the line at offset 0 reports about a file of the commit. */
export function findProblem(at: Around['at'], resolve: Resolve): Report | undefined {
  const unstamped: Around['at'] = (offset) => at(offset)?.replace(stamp, '')
  const text = unstamped(0) ?? ''
  if (!lineNumber.test(text)) return undefined
  const end = at(0)?.length ?? 0
  const label = taskLabel.exec(text)?.[0]
  if (label === undefined) return reportAt(unstamped, resolve, end)
  const unlabelled: Around['at'] = (offset) => {
    const line = unstamped(offset)
    return line?.startsWith(label) ? line.slice(label.length + 1) : line
  }
  return reportAt(unlabelled, resolve, end) ?? reportAt(unstamped, resolve, end)
}

/** `end` is the length of the line as it is shown. */
function reportAt(at: Around['at'], resolve: Resolve, end: number): Report | undefined {
  const around: Around = { at, isOwn: (text) => mentionsIn(text, resolve).length > 0 }
  const text = at(0) ?? ''
  for (const form of errorForms) {
    const groups: Partial<Record<string, string>> | undefined = form.pattern.exec(text)?.groups
    const printed = groups && (form.path ? form.path(groups, around) : groups['path'])
    const path = printed && resolve(printed)
    if (!path) continue
    const details = form.details ? form.details(around, groups) : {}
    if (!details) return undefined
    const severity = (details.severity ?? groups['severity'] ?? 'error').toLowerCase()
    if (severity !== 'error' && severity !== 'warning') return undefined
    const message = (details.message ?? groups['message'] ?? text).trim().replace(/\s{2,}/g, ' ') || text.trim()
    const [line, column] = [
      Math.min(Number(groups['line']), 1e8) || 1,
      Math.min(Number(groups['column']), 1e6) || undefined,
    ]
    return {
      problem: { path, line, column, severity, message },
      begins: details.begins ?? 0,
      span: { start: end - text.trimStart().length, end },
    }
  }
  return undefined
}

/** For a log that names no place: where to open it. */
export function looksLikeError(text: string): boolean {
  return /(^|[\s:\]])(error(\[\w+\])?|fatal|panic|\w*Error):|^\W*(ERROR|FAIL(ED|URE)?|FATAL|not ok|Traceback)\b|##\[error\]|npm (ERR!|error)|\*\*\* .*Error|panicked at/.test(
    text.replace(stamp, ''),
  )
}
