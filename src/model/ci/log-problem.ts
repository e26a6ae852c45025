import { runKey, type Ci, type Run } from './ci'

/** A place in a file of a commit. Lines and columns count from 1. */
export interface FileLine {
  path: string
  line: number
  column?: number | undefined
}

/** An error or a warning that a CI log reports. */
export interface LogProblem extends FileLine {
  severity: 'error' | 'warning'
  message: string
}

/** Stands in for a run's key, for the run on this device. */
export function localRunKey(commit: string): string {
  return `local ${commit}`
}

export function describeFileLine({ path, line }: FileLine): string {
  return `${path}:${line}`
}

/**
 * Whether a newer run has passed, so that what this one reported no longer stands: its own node's re-run, or the
 * result of a later revision. Another node's pass on the same commit says nothing about this node's failure.
 */
export function isOvertaken(run: Run, ofCommit: Ci, ofLaterRevisions: readonly Ci[]): boolean {
  const at = ofCommit.runs.findIndex((other) => runKey(other) === runKey(run))
  const own = ofCommit.runs[at]
  const rerun = ofCommit.runs.slice(at + 1).some(({ node, state }) => node === run.node && state === 'passed')
  // A stranger's or the author's word answers only a failure that had no more standing.
  const answers = ({ state, untrusted, byAuthor }: Ci) =>
    state === 'passed' && (!untrusted || own?.trusted === false) && (!byAuthor || own?.byAuthor === true)
  return (rerun && !own?.decides) || ofLaterRevisions.some(answers)
}
