import { listFiles } from '../../git/blobs'
import { followLog, NeedsBrowser } from '../../logs/follow'
import type { LogView } from '../../logs/transcript'
import { runKey, type Run, type RunState } from '../../model/ci/ci'
import { isOvertaken, localRunKey } from '../../model/ci/log-problem'
import type { Repository } from '../../state/repository'
import { hashOf } from '../../system/files'
import type { App } from '../app'
import { laterHeads, RunProblems, type ProblemsView } from './run-problems'

/** After this long, a log that has sent no text yet opens empty. */
const patienceMs = 3000

export interface OpenLog {
  key: string
  repository: Repository
  commit: string
  /** A test on this machine has no run, and its problems are shown by whoever ran it. */
  run?: Run
  problems?: RunProblems
  /** As it stood when the log was opened. */
  result: Run['result']
  stop: AbortController
  view?: LogView
  whole: boolean
  /** Whether the cursor has been put at the error, or the reader has put it somewhere. */
  positioned: boolean
  /** Where the cursor was put while the log was still arriving. */
  earlyRow?: number | undefined
}

type FetchedLog = OpenLog & { run: Run; problems: RunProblems }

function stateOf({ repository, run, result }: OpenLog): RunState | undefined {
  if (!run) return result
  return repository.ci.of(run.commit).runs.find((other) => runKey(other) === runKey(run))?.state
}

/**
 * Once, when the run is over, has `reveal` show a failure's first error, else its end; for a pass it is given no row.
 * Gives whether the cursor is where it should be.
 */
export function placeCursor(log: OpenLog, reveal: (view: LogView, row: number | undefined) => void): boolean {
  const [{ view }, hasFailed] = [log, stateOf(log) === 'failed']
  if (log.positioned || !view || (!hasFailed && log.result !== 'passed')) return false
  const row = hasFailed ? view.firstErrorRow : undefined
  if (row === undefined && !log.whole) return false
  if (!log.whole && row === log.earlyRow) return true
  log.earlyRow = row
  // Until all of it is here, a better place may come, or this one may be left out.
  log.positioned = log.whole
  reveal(view, hasFailed ? (row ?? Math.max(0, view.text.split('\n').length - 2)) : undefined)
  return true
}

/** The CI logs that are open, and their problems. Only a log that was asked for in this window is ever fetched. */
export class CiLogs {
  private readonly logs = new Map<string, OpenLog>()

  /** `onUpdate` is told whenever more is known of a log, which need not change its text. */
  constructor(
    private readonly app: App,
    private readonly newView: () => ProblemsView,
    private readonly onUpdate: (log: OpenLog, isNewText: boolean) => void,
  ) {}

  get(key: string): OpenLog | undefined {
    return this.logs.get(key)
  }

  textOf(key: string): string {
    const log = this.logs.get(key)
    return log
      ? (log.view?.text ?? '[Waiting for the log…]')
      : 'This log is no longer loaded. Open it again from its CI run.'
  }

  /** Gives the log once there is something to show, and it goes on growing. Gives nothing after reporting a failure. */
  async open(repository: Repository, run: Run): Promise<OpenLog | undefined> {
    const key = hashOf(runKey(run))
    const paths = (await listFiles(repository.storage, run.commit).catch(() => [])).map(({ path }) => path)
    this.close(key)
    const problems = new RunProblems(this.app, this.newView(), {
      repository,
      commit: run.commit,
      key: runKey(run),
      name: 'CI',
      isOvertaken: () =>
        isOvertaken(
          run,
          repository.ci.of(run.commit),
          laterHeads(repository, run.commit).map((head) => repository.ci.of(head)),
        ),
    })
    const log: FetchedLog = {
      ...{ key, repository, run, problems },
      commit: run.commit,
      result: run.result,
      stop: new AbortController(),
      whole: false,
      positioned: false,
    }
    this.logs.set(key, log)
    await this.fetch(log, paths)
    return log.stop.signal.aborted ? undefined : log
  }

  /** Takes the log of a test on this machine, which has been read already. */
  openLocal(repository: Repository, commit: string, view: LogView, hasFailed: boolean): OpenLog {
    const [key, result] = [hashOf(localRunKey(commit)), hasFailed ? 'failed' : 'passed'] as const
    const log = { key, repository, commit, result, view, stop: new AbortController(), whole: true, positioned: false }
    this.logs.set(key, log)
    return log
  }

  close(key: string): void {
    const log = this.logs.get(key)
    log?.stop.abort()
    log?.problems?.dispose()
    this.logs.delete(key)
  }

  dispose(): void {
    for (const key of this.logs.keys()) this.close(key)
  }

  /** Resolves when there is something to show, or a failure has been reported. */
  private fetch(log: FetchedLog, paths: string[]): Promise<void> {
    const { scheduler } = this.app
    const { run, stop } = log
    return new Promise((resolve) => {
      const patience = scheduler.after(patienceMs, resolve)
      const show = (view: LogView, whole: boolean) => {
        if (stop.signal.aborted) return
        const isNewText = view.text !== log.view?.text
        Object.assign(log, { view, whole })
        // Whatever a run that passed has printed, it was no error.
        const hasPassed = stateOf(log) === 'passed'
        log.problems.set(view.problems.map((one) => (hasPassed ? { ...one, severity: 'warning' } : one)))
        this.onUpdate(log, isNewText)
        resolve()
      }
      // A run that counts as stalled may only be slow.
      const isRunning = () => ['running', 'stalled'].includes(stateOf(log) ?? '')
      followLog({ url: run.log, paths, scheduler, signal: stop.signal, isRunning, show })
        .catch((error: unknown) => {
          if (!stop.signal.aborted) this.giveUp(log, error)
        })
        .finally(() => {
          patience.dispose()
          resolve()
        })
    })
  }

  private giveUp(log: FetchedLog, error: unknown): void {
    const { ui } = this.app
    const { repository, run } = log
    this.close(log.key)
    this.onUpdate(log, true)
    const retry = () => ui.execute('openCiLogInEditor', { rid: repository.rid, commit: run.commit, run: runKey(run) })
    if (error instanceof NeedsBrowser)
      ui.warn(`The log cannot be shown here. ${error.message}`, { 'Open in Browser': () => ui.openInBrowser(run.log) })
    else ui.report('open the log', error, { retry })
  }
}
