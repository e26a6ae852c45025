import { rm } from 'node:fs/promises'
import { join } from 'node:path'
import { StringDecoder } from 'node:string_decoder'
import { nativePlanFile, type LocalRunner, type TestResult } from '../../model/ci/test-result'
import { failedWith, Failure, messageOf } from '../../model/failure'
import { findAdapter } from '../../radicle/find-adapter'
import { nativeScript } from '../../radicle/plans'
import { runAdapter } from '../../radicle/run-adapter'
import { makeTestHome, type TestedCommit } from '../../radicle/test-home'
import { LocalTests } from '../../saved/local-tests'
import { holderOf } from '../../state/commit-holder'
import type { Repository } from '../../state/repository'
import { withLock } from '../../system/write-lock'
import type { App } from '../app'
import { requireTrust } from '../commands/handler'
import type { Terminal } from '../terminal'
import { failureIn, Output, readLog } from './local-log'
import { forgetLocalProblems } from './local-problems'
import { runCommand } from './run-command'
import { adapterSettings } from './test-runner'

const deadlineMs = 2 * 3_600_000
/** An editor that will not start the task holds up no test for longer. */
const terminalPatienceMs = 15_000
const exitCodes = { passed: 0, failed: 1, 'not-run': 2 }

async function run(app: App, tested: TestedCommit, runner: LocalRunner, saved: LocalTests, { show, signal }: Terminal) {
  const { profile, holder, commit } = tested
  const [output, decoder] = [new Output(), new StringDecoder()]
  const print = (chunk: Buffer) => {
    output.add(chunk)
    show(decoder.write(chunk))
  }
  const env = await makeTestHome(join(saved.runFolder, 'home'), tested)
  const options = { env, signal, timeoutMs: deadlineMs, leavesNothing: true, onOutput: print, onErrorOutput: print }
  if (runner.kind === 'adapter') {
    const adapter = await findAdapter(profile.rad, adapterSettings(app), holder, commit)
    show(`Running ${adapter.name}. Its log shows here when it ends.\n`)
    const { passed, log } = await runAdapter(adapter, tested, join(saved.runFolder, 'adapter'), options)
    return { passed, log: log ?? output.bytes(), isShown: !log }
  }
  const isForBash = runner.kind === 'script'
  // The options are those with which radicle-native-ci runs it.
  const script = isForBash ? `set -xeuo pipefail\n${await nativeScript(holder, commit)}` : runner.command
  print(Buffer.from(isForBash ? `Running the script in ${nativePlanFile}\n` : `$ ${script}\n`))
  const passed = await runCommand(tested, { script, isForBash }, saved.worktree, options)
  return { passed, log: output.bytes(), isShown: true }
}

async function judge(app: App, tested: TestedCommit, runner: LocalRunner, saved: LocalTests, terminal: Terminal) {
  const empty = () => rm(saved.runFolder, { recursive: true, force: true })
  await empty()
  const { passed, log, isShown } = await run(app, tested, runner, saved, terminal).finally(() =>
    empty().catch(() => undefined),
  )
  await saved.saveLog(tested.commit, log)
  if (passed && isShown) return { state: 'passed' } as const
  const view = await readLog(log, tested.holder, tested.commit)
  if (!isShown) terminal.show(view.text)
  return passed ? ({ state: 'passed' } as const) : failureIn(view, saved.folder)
}

/** One test of a repository runs at a time, in all windows: they share the worktree, and perhaps ports. */
async function inTurn(app: App, repository: Repository, commit: string, runner: LocalRunner, terminal: Terminal) {
  requireTrust(app)
  const { profile, rid, name, storage } = repository
  const branch = repository.requireProject().defaultBranch
  const tested = { profile, rid, name, storage, branch, commit, holder: await holderOf(repository, commit) }
  const saved = new LocalTests(app.dataDir, rid)
  let hasWaited = false
  const locking = {
    scheduler: app.scheduler,
    whileHeld: () => {
      if (terminal.signal.aborted) throw new Failure('cancelled', 'The test was cancelled.')
      if (!hasWaited) terminal.show('Waiting for another test of this repository to end…\n')
      hasWaited = true
      return app.scheduler.sleep(200)
    },
    onLost: () => new Failure('timeout', 'The machine slept, or another window took over the worktree.'),
  }
  return withLock(saved.worktree, locking, (lost) =>
    judge(app, tested, runner, saved, { ...terminal, signal: AbortSignal.any([terminal.signal, lost]) }).finally(() => {
      lost.throwIfAborted()
    }),
  )
}

/**
 * Tests a commit on this machine, as a task of the editor. The commit may be only in scratch or a working copy, and
 * nothing is published. It asks nothing, so `confirmRun` comes first. It throws only when `signal` cancels it.
 */
export async function testCommit(
  app: App,
  repository: Repository,
  commit: string,
  runner: LocalRunner,
  signal: AbortSignal,
): Promise<TestResult> {
  let result: TestResult = { state: 'not-run', reason: 'The editor did not start the task.' }
  await app.ui.runTask(commit, async ({ show, signal: stopped, opened }) => {
    if (opened) await Promise.race([opened, app.scheduler.sleep(terminalPatienceMs)])
    try {
      result = await inTurn(app, repository, commit, runner, { show, signal: AbortSignal.any([signal, stopped]) })
      show(`\nThe test ${result.state}.\n`)
    } catch (error) {
      const reason = failedWith(error, 'cancelled') ? 'It was stopped before it ended.' : messageOf(error)
      result = { state: 'not-run', reason }
      show(`\nThe test did not run. ${reason}\n`)
    }
    return exitCodes[result.state]
  })
  if (signal.aborted) throw new Failure('cancelled', 'The test was cancelled.')
  return result
}

/** Shows a result in the CI view and on the page, and a failure's problems. `title` says what the commit is. */
export function keepResult(app: App, { rid }: Repository, commit: string, result: TestResult, title: string): void {
  // A merge's result is another commit each time, under the same title.
  if (result.state !== 'not-run')
    forgetLocalProblems(app, (_, earlier) => earlier.rid === rid && earlier.title === title)
  app.localCi.delete(commit)
  const problems = result.state === 'failed' ? result.problems : undefined
  const reason = result.state === 'not-run' ? result.reason : undefined
  app.localCi.set(commit, { rid, title, state: result.state, at: Date.now(), problems, reason })
}
