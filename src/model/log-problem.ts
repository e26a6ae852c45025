/** A place in a file of a commit. Lines and columns count from 1. */
export interface SourceSpot {
  path: string
  line: number
  column?: number | undefined
}

/** An error or a warning that a CI log reports. */
export interface LogProblem extends SourceSpot {
  severity: 'error' | 'warning'
  message: string
}

/** Stands in for a run's key, for the run on this device. */
export function localRunKey(commit: string): string {
  return `local ${commit}`
}
