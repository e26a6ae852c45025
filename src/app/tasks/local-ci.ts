import { readFile } from 'node:fs/promises'
import { describeFileLine } from '../../model/ci/log-problem'
import type { LocalRunner, TestResult } from '../../model/ci/test-result'
import { Failure } from '../../model/failure'
import { shortId } from '../../model/ids'
import { truncate } from '../../model/text'
import { LocalTests } from '../../saved/local-tests'
import { holderOf } from '../../state/commit-holder'
import type { Repository } from '../../state/repository'
import { checkPublishable } from '../../writing/ci-result'
import type { App } from '../app'
import { readLog } from '../ci/local-log'
import { forgetLocalProblems } from '../ci/local-problems'
import { keepResult, testCommit } from '../ci/test-commit'
import { confirmRun } from '../ci/test-consent'
import { askRunner, changeRunner, knownRunner } from '../ci/test-runner'
import { requireTrust } from '../commands/handler'
import type { Buttons } from '../ui'

/** Tests a commit here, and shows it in the CI view. Its problems replace those of the repository's earlier runs. */
export async function testAndShow(
  app: App,
  repository: Repository,
  { commit, title }: { commit: string; title: string },
  runner: LocalRunner,
): Promise<TestResult> {
  app.localCi.delete(commit)
  app.localCi.set(commit, { rid: repository.rid, title, state: 'running', at: Date.now() })
  const result = await testCommit(app, repository, commit, runner, new AbortController().signal)
  if (result.state !== 'not-run') forgetLocalProblems(app, (_, { rid }) => rid === repository.rid)
  keepResult(app, repository, commit, result, title)
  return result
}

/** `name` begins the sentence, and `next` has further buttons. */
export function tellResult(
  { ui }: App,
  repository: Repository,
  { commit, name, next }: { commit: string; name: string; next?: Buttons },
  result: TestResult,
): void {
  const operand = { rid: repository.rid, commit }
  if (result.state === 'passed') {
    ui.inform(`${name} passed. The result stays on this device.`, next)
  } else if (result.state === 'not-run') {
    const choose = { 'Choose How to Test…': () => ui.execute('chooseTestRunner', operand) }
    ui.warn(`${name} did not run. ${result.reason}`, next ?? choose)
  } else {
    const [error] = result.errors
    ui.warn(`${name} failed${error ? ` at ${describeFileLine(error)}: ${truncate(error.message, 120)}` : '.'}`, {
      ...(error && { 'Go to Error': () => ui.showSpot(repository, commit, error) }),
      'Open Log': () => ui.execute('openLocalCiLog', operand),
      ...(next ?? (error && { 'Show Problems': () => ui.showProblems() })),
    })
  }
}

/** A broker takes no requests. It tests what is pushed to a patch, so that is what is offered. */
async function runOnNode({ ui }: App, repository: Repository, commit: string): Promise<void> {
  const { rid, storage, copies, checkouts } = repository
  if (await storage.commitOf(commit)) return void (await ui.execute('showCiRuns', { rid, commit }))
  await Promise.all(copies.value.map((copy) => copy.refresh()))
  const copy = copies.value.find(({ head }) => head.value?.commit === commit)
  if (!copy) throw new Failure('invalid', 'A CI node tests only what is published. Open a patch with this commit.')
  const patch = checkouts.patchIn(copy)
  const detail = `The CI node tests only what is published. It will test this commit once you ${patch ? 'push it as a revision' : 'open a patch with it, which can be a draft'}.`
  if (
    await ui.confirm(`Commit ${shortId(commit)} is not published yet.`, detail, patch ? 'Update Patch…' : 'New Patch…')
  )
    await ui.execute(patch ? 'updatePatch' : 'createPatch', { rid, root: copy.root, id: patch?.id })
}

/** Asks what must be asked, and starts the test. `ended` resolves when its result has been told. */
export async function runLocally(app: App, { rid, commit }: { rid: string; commit: string }) {
  requireTrust(app)
  const repository = app.workspace.require(rid)
  const title = await (await holderOf(repository, commit)).text(['log', '--max-count=1', '--format=%s', commit, '--'])
  const known = await knownRunner(app, repository)
  // Merges go on using the CI node, whatever is chosen for this one run.
  const runner =
    known?.kind === 'node'
      ? await askRunner(app, repository, commit, `How should ${shortId(commit)} be tested this time?`)
      : (known ?? (await changeRunner(app, repository, commit)))
  if (runner.kind === 'node') return { ended: runOnNode(app, repository, commit) }
  await confirmRun(app, repository, [commit], runner)
  if (app.localCi.get(commit)?.state === 'running')
    throw new Failure('invalid', `Commit ${shortId(commit)} is being tested already.`)
  const test = async () => {
    const result = await testAndShow(app, repository, { commit, title }, runner)
    const mayPublish =
      result.state === 'passed' &&
      (await checkPublishable(repository, commit).then(
        () => true,
        () => false,
      ))
    const next = { 'Publish Result': () => app.ui.execute('publishCiResult', { rid, commit }) }
    tellResult(
      app,
      repository,
      { commit, name: `Local CI for ${shortId(commit)}`, ...(mayPublish && { next }) },
      result,
    )
  }
  return { ended: test() }
}

/** The saved log of a commit's last test on this machine. */
export async function localLog(app: App, repository: Repository, commit: string) {
  const file = new LocalTests(app.dataDir, repository.rid).logFile(commit)
  const log = await readFile(file).catch(() => {
    throw new Failure('not-found', `This machine has no log of a test of commit ${shortId(commit)}.`)
  })
  return readLog(log, await holderOf(repository, commit), commit)
}
