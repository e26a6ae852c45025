import type { TestRunner } from '../../model/ci/test-result'
import { Failure, messageOf } from '../../model/failure'
import { quoted, type Activity, type Entry, type Held, type Setback } from '../../model/merging/queue'
import { runQueue, type Queue, type Verdict } from '../../model/merging/queue-rules'
import { listOf } from '../../model/text'
import type { Repository } from '../../state/repository'
import { coalesce, onChange } from '../../system/reactive'
import { concludeMerge, type Merger } from '../../writing/merging/land'
import { finishCutOff, makeLink, publishResult, pushChain, targetUnder, type Link } from '../../writing/merging/queued'
import type { App } from '../app'
import { keepResult, testCommit } from '../ci/test-commit'
import { knownRunner } from '../ci/test-runner'
import { requireTrust } from '../commands/handler'
import { mergerOf, tellResult } from '../tasks/merger'
import { tellHeld } from './failures'
import { awaitNode, type NodeResult } from './node-test'

/** One window's run of a repository's merge queue. Whatever it throws pauses the queue. */
class QueueRun implements Queue<Entry, Link> {
  /** Of the tests on this machine, by commit. */
  private readonly results = new Map<string, NodeResult>()

  constructor(
    private readonly app: App,
    private readonly repository: Repository,
    private readonly signal: AbortSignal,
  ) {}

  async next(): Promise<Entry[]> {
    const { mergeQueue } = this.repository
    await this.refresh()
    this.tell(await mergeQueue.sweep())
    const entries = mergeQueue.waiting.value.map(({ entry }) => entry)
    const [first] = entries
    if (!first) return []
    await this.runnerFor(first)
    const isAlike = (entry: Entry) => (['branch', 'root', 'runner'] as const).every((key) => entry[key] === first[key])
    // A CI node tests a revision, which belongs to one patch.
    const batch = first.runner === 'node' ? [first] : entries.filter(isAlike)
    await this.note('making', batch)
    return batch
  }

  make(entry: Entry, ahead: readonly Link[]): Promise<Link | string> {
    return makeLink(this.mergerFor(entry), entry, ahead)
  }

  async stands(chain: readonly Link[]): Promise<boolean> {
    await this.refresh()
    return (await targetUnder(this.repository, chain)) !== undefined
  }

  async test(chain: readonly Link[]): Promise<Verdict> {
    const last = chain.at(-1)
    if (!last) return { type: 'stopped' }
    const runner = await this.runnerFor(last.entry)
    await this.note('testing', entriesOf(chain))
    if (runner.kind === 'node') await publishResult(this.mergerFor(last.entry), last)
    const { app, repository } = this
    const result = await this.whileStanding(chain, (signal): Promise<NodeResult> =>
      runner.kind === 'node'
        ? awaitNode(app, repository, { patch: last.entry.patch, commit: last.tip }, signal)
        : testCommit(app, repository, last.tip, runner, signal),
    )
    if (!result) return { type: 'stopped' }
    if (result.state === 'not-run') throw new Failure('rejected', `The tests did not run. ${result.reason}`)
    if (runner.kind !== 'node') this.results.set(last.tip, result)
    if (result.state === 'passed') return { type: 'passed' }
    const { errors, excerpt, run } = result
    const wasRed = repository.targets.failure(last.entry.branch) !== undefined
    return { type: 'failed', commit: last.tip, onto: last.onto, errors, excerpt, wasRed, run }
  }

  async push(chain: readonly Link[]): Promise<void> {
    const { app, repository } = this
    const last = chain.at(-1)
    if (!last) return
    await this.note('pushing', entriesOf(chain))
    const result = await pushChain(this.mergerFor(last.entry), chain)
    if (result?.tip !== last.tip) return
    for (const { entry } of chain) await repository.mergeQueue.saved.remove(entry)
    this.keep(result.tip, last.entry)
    for (const { entry } of chain) await app.ui.mergeEditor.forget(repository.resolving.worktree(entry.patch))
    const titles = listOf(
      chain.map(({ entry }) => this.titleOf(entry)),
      3,
    )
    tellResult(app, repository, result, `${titles} passed the tests and ${chain.length > 1 ? 'are' : 'is'}`)
  }

  async holdBack(entry: Entry, setback: Setback): Promise<void> {
    this.signal.throwIfAborted()
    if (setback.type === 'failed') this.keep(setback.commit, entry)
    this.tell(await this.repository.mergeQueue.takeOut(entry, setback))
  }

  /** Gives nothing if the test was stopped because the chain no longer stands. */
  private async whileStanding<T>(chain: readonly Link[], test: (signal: AbortSignal) => Promise<T>) {
    const { repository, app } = this
    const { reader, mergeQueue } = repository
    const overtaken = new AbortController()
    const look = async () => {
      this.tell(await mergeQueue.sweep())
      if (!(await targetUnder(repository, chain))) overtaken.abort()
    }
    // The push asks again, so a look that fails costs only time.
    const check = coalesce(() =>
      look().catch((error: unknown) => {
        app.log.warn(`Could not check the merge queue: ${messageOf(error)}`)
      }),
    )
    const changes = () => [reader.updated.value.count, ...mergeQueue.waiting.value.map(({ entry }) => entry.id)].join()
    const watch = onChange(changes, () => void check())
    try {
      const result = await test(AbortSignal.any([this.signal, overtaken.signal]))
      return overtaken.signal.aborted ? undefined : result
    } catch (error) {
      if (!overtaken.signal.aborted) throw error
      return undefined
    } finally {
      watch.dispose()
    }
  }

  private async refresh(): Promise<void> {
    this.signal.throwIfAborted()
    const { reader } = this.repository
    await reader.refresh()
    if (reader.fault.value !== undefined) throw new Failure('unreadable', reader.fault.value)
  }

  /** The command is read anew for each test. Another kind of runner has other risks, and so needs a new consent. */
  private async runnerFor(entry: Entry): Promise<TestRunner> {
    const runner = await knownRunner(this.app, this.repository)
    if (runner?.kind === entry.runner) return runner
    throw new Failure('moved', `The way of testing has changed since ${this.titleOf(entry)} was queued.`)
  }

  private mergerFor(entry: Entry): Merger {
    const copy = this.repository.copies.value.find(({ root }) => root === entry.root)
    if (copy) return mergerOf(this.app, this.repository, copy, this.signal)
    const reason = `${this.titleOf(entry)} was queued from ${entry.root}, which is not open in the window that ran the queue.`
    throw new Failure('invalid', `${reason} It goes on with the working copy of the window in which you resume it.`)
  }

  private async note(doing: Activity['doing'], entries: readonly Entry[]): Promise<void> {
    const { mergeQueue } = this.repository
    this.signal.throwIfAborted()
    await mergeQueue.saved.noteActivity({ version: 1, doing, entries: entries.map(({ id }) => id) })
    await mergeQueue.reload()
  }

  private keep(commit: string, entry: Entry): void {
    const result = this.results.get(commit)
    if (result) keepResult(this.app, this.repository, commit, result, `${this.titleOf(entry)} on ${entry.branch}`)
  }

  private tell(all: readonly Held[]): void {
    for (const held of all) tellHeld(this.app, this.repository, held)
  }

  private titleOf({ patch }: Entry): string {
    return quoted(this.repository.patches.get(patch)?.title ?? '')
  }
}

function entriesOf(chain: readonly Link[]): Entry[] {
  return chain.map(({ entry }) => entry)
}

/** Runs the queue in this window, unless one runs it already. It ends when the queue is empty or paused, and never fails. */
export async function startQueue(app: App, repository: Repository): Promise<void> {
  const { ui, queue } = app
  try {
    await repository.mergeQueue.run(async (signal) => {
      requireTrust(app)
      const [finished, [copy]] = [await finishCutOff(queue, repository), repository.copies.value]
      if (finished && copy) tellResult(app, repository, await concludeMerge(mergerOf(app, repository, copy), finished))
      await runQueue(new QueueRun(app, repository, signal))
    })
  } catch (error) {
    ui.warn(`The merge queue is paused. ${messageOf(error)}`, {
      'Resume Queue': () => ui.execute('resumeMergeQueue', { rid: repository.rid }),
      'Show Queue': () => ui.execute('showMergeQueue'),
    })
  }
}
