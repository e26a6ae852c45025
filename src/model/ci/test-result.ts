import type { LogProblem } from './log-problem'

/** How a commit is tested on this machine. */
export type LocalRunner =
  | { kind: 'command'; command: string }
  /** The script in the tested commit's `.radicle/native.yaml`, run as a command is. */
  | { kind: 'script' }
  | { kind: 'adapter' }

export type TestRunner = LocalRunner | { kind: 'node' }

export interface TestFailure {
  state: 'failed'
  problems: LogProblem[]
  /** The first few of the problems that are errors. */
  errors: LogProblem[]
  /** The lines of the log at the failure. */
  excerpt: string
}

/** A test that did not run says nothing about the commit. */
export type TestResult = { state: 'passed' } | TestFailure | { state: 'not-run'; reason: string }

/** A test on this device. It does not count towards the network's result, unless the person publishes it. */
export interface LocalResult {
  rid: string
  /** Says what the commit is. */
  title: string
  state: TestResult['state'] | 'running'
  /** When it ended, or else began. */
  at: number
  /** Of a failure, until they are forgotten. */
  problems?: LogProblem[] | undefined
  /** Why it did not run. */
  reason?: string | undefined
  isPublished?: boolean
}

export function hasVerdict(result: LocalResult): result is LocalResult & { state: 'passed' | 'failed' } {
  return result.state === 'passed' || result.state === 'failed'
}

export function localFacts({ reason, isPublished }: LocalResult): string {
  return reason ?? (isPublished ? 'published' : 'on this device only')
}

export const localLooks = {
  passed: { text: 'Local run passed', icon: 'check', color: 'green' },
  failed: { text: 'Local run failed', icon: 'close', color: 'red' },
  running: { text: 'Local run in progress', icon: 'sync', color: 'yellow' },
  'not-run': { text: 'Local test did not run', icon: 'circle-slash', color: 'gray' },
} as const satisfies Record<LocalResult['state'], object>

export const nativePlanFile = '.radicle/native.yaml'
export const ambientPlanFile = '.radicle/ambient.yaml'

/** Completes "Tested with …". */
export function runnerName(runner: TestRunner): string {
  if (runner.kind === 'command') return `“${runner.command}”`
  return { script: `the script in ${nativePlanFile}`, adapter: 'a CI adapter', node: 'the CI node' }[runner.kind]
}
