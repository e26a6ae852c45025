import type { Parts } from './prefixes'
import type { Sign } from './signs'

// Much of what looks like an error did not fail the run. This weighs each one by the steps and the tests around it.

/** An error or a warning in a log. */
export interface Finding {
  /**
   * `stated`: a tool calls it an error or a warning. `listed`: a tool names a place and does not say how bad it is.
   * `thrown`: an exception or a panic, which a program may survive. `unplaced`: it only looks like an error.
   */
  kind: 'stated' | 'listed' | 'thrown' | 'unplaced'
  isError: boolean
  /** The name of the Rust test that panicked. */
  test?: string | undefined
}

export interface Weighed {
  parts: Parts
  sign: Sign | undefined
  finding: Finding | undefined
}

/** From the likeliest cause down. A `survived` error is one that the run went on after, and counts as a warning. */
export const standings = ['cause', 'lesser', 'unplaced', 'doubtful', 'ending', 'survived', 'noise'] as const
export type Standing = (typeof standings)[number]

interface Entry {
  index: number
  finding: Finding
  /** Whether it is in a test runner's account of a failure. */
  isReported: boolean
  isAmongTests: boolean
  isNoise: boolean
}

class Step {
  readonly entries: Entry[] = []
  hasFailed = false
  hasPassed = false
  hasFailedTests = false
  mode: 'plain' | 'tests' | 'report' = 'plain'
  private loggedUntil: RegExp | undefined
  /** Those since the last sign of a test. */
  private pending: Entry[] = []
  private readonly verdicts = new Map<string, boolean>()

  constructor(readonly isCommand: boolean) {}

  /** Gives whether the line is something that tests merely logged. */
  isLogged(text: string): boolean {
    if (this.loggedUntil?.test(text)) this.loggedUntil = undefined
    return this.loggedUntil !== undefined
  }

  add(index: number, finding: Finding, isNoise: boolean): void {
    const entry = { index, finding, isNoise, isReported: this.mode === 'report', isAmongTests: this.mode === 'tests' }
    this.entries.push(entry)
    this.pending.push(entry)
  }

  take({ type, test, until }: Sign): void {
    if (type === 'logged') this.loggedUntil = until
    else if (type === 'stepPassed') this.hasPassed = true
    else if (type === 'stepFailed') [this.hasFailed, this.hasPassed] = [true, false]
    else {
      const isFailure = type === 'report' || type === 'testFailed'
      if (test !== undefined) this.verdicts.set(test, !isFailure)
      if (isFailure) [this.hasFailed, this.hasFailedTests, this.hasPassed] = [true, true, false]
      if (type === 'testPassed')
        for (const entry of this.pending)
          entry.isNoise ||= !entry.isReported && (entry.isAmongTests || /thrown|unplaced/.test(entry.finding.kind))
      this.pending = []
      // Mocha numbers a failed test in its list, and again in its report.
      if (type !== 'testFailed' || this.mode !== 'report')
        this.mode = type === 'report' ? 'report' : type === 'testsEnd' ? 'plain' : 'tests'
    }
  }

  /** Rust's tests run side by side, so there the name decides, and not what is printed next. */
  settle(): void {
    for (const entry of this.entries) entry.isNoise = this.verdicts.get(entry.finding.test ?? '') ?? entry.isNoise
  }

  errors(): Entry[] {
    return this.entries.filter(({ finding, isNoise }) => finding.isError && !isNoise)
  }
}

/** The steps of each task, whose lines may be mixed with those of others. */
function stepsOf(lines: readonly Weighed[], skipped: (index: number) => boolean): Step[][] {
  const tasks = new Map<string | undefined, Step[]>([[undefined, [new Step(false)]]])
  for (const { sign } of lines) if (sign && !tasks.has(sign.label)) tasks.set(sign.label, [new Step(false)])
  for (const [index, { parts, sign, finding }] of lines.entries()) {
    const label = sign ? sign.label : tasks.has(parts.label) ? parts.label : undefined
    const steps = tasks.get(label) ?? []
    let step = steps.at(-1)
    if (!step || skipped(index)) continue
    const isLogged = step.isLogged(label === undefined ? parts.plain : parts.bare)
    // A failure's report can quote a diff, whose added lines look like a shell's trace.
    const isQuoted = isLogged || (step.mode === 'report' && parts.bare.startsWith('+ '))
    if (sign && (!isQuoted || sign.type === 'section')) {
      if (sign.type === 'tolerated') step.hasPassed = true
      if (['tolerated', 'command', 'section'].includes(sign.type))
        steps.push((step = new Step(sign.type !== 'section')))
      else step.take(sign)
      if (sign.type === 'stepPassed' && label === undefined) steps.push(new Step(false))
    }
    if (finding) step.add(index, finding, isLogged)
  }
  return [...tasks.values()]
}

function weighSteps(steps: readonly Step[], lines: readonly Weighed[], weights: Map<number, Standing>): void {
  for (const step of steps) step.settle()
  const isPlaced = ({ finding }: Entry) => finding.kind !== 'unplaced'
  const isEnding = ({ index }: Entry) => lines[index]?.sign?.type === 'stepFailed'
  // A section can hold no more than the end of a job. A command that follows shows that the script went on.
  const hasOwnFailure = (step: Step) =>
    !step.hasPassed &&
    (step.hasFailedTests || step.errors().some((one) => isPlaced(one) || (step.isCommand && !isEnding(one))))
  const last = steps.findLastIndex(hasOwnFailure)
  const firstFailed = steps.findIndex(({ hasFailed, hasPassed }) => hasFailed && !hasPassed)
  const cause = firstFailed < 0 ? last : Math.min(firstFailed, last)
  for (const [at, step] of steps.entries()) {
    const reported = step.errors().find((one) => one.isReported && isPlaced(one))?.index ?? -1
    const hasWeightier = step.errors().some((one) => isPlaced(one) && (one.isReported || one.finding.kind !== 'listed'))
    const standingOf = (entry: Entry): Standing => {
      const { kind, isError } = entry.finding
      if (entry.isNoise) return 'noise'
      if (step.hasPassed) return 'survived'
      if (at < cause) return isError && kind === 'stated' ? 'doubtful' : 'survived'
      // The warnings of a step that failed keep their place among its errors.
      if (!isError) return 'cause'
      if (kind === 'unplaced') return isEnding(entry) ? 'ending' : 'unplaced'
      if (kind === 'thrown' && entry.index < reported) return 'survived'
      return kind === 'listed' && !entry.isReported && hasWeightier ? 'lesser' : 'cause'
    }
    for (const entry of step.entries) weights.set(entry.index, standingOf(entry))
  }
}

/** How each finding stands, by the index of its line. Lines that are `skipped` count for nothing. */
export function weigh(lines: readonly Weighed[], skipped: (index: number) => boolean): Map<number, Standing> {
  const weights = new Map<number, Standing>()
  for (const steps of stepsOf(lines, skipped)) weighSteps(steps, lines, weights)
  return weights
}
