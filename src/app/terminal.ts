/** Where a test on this machine is watched. */
export interface Terminal {
  show: (text: string) => void
  /** Aborted when the person stops the task, or closes its terminal. */
  signal: AbortSignal
  /** Resolves when the person can see it. What is shown before is held until then. */
  opened?: Promise<void>
}

/** Runs `work` as the editor's task for that commit, and ends when it has. `work` gives the task's exit code. */
export type RunTask = (commit: string, work: (terminal: Terminal) => Promise<number>) => Promise<void>
