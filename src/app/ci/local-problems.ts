import { createReadStream } from 'node:fs'
import { stat } from 'node:fs/promises'
import { isAbsolute } from 'node:path'
import { fileURLToPath } from 'node:url'
import { listFiles } from '../../git/blobs'
import { followLog } from '../../logs/follow'
import { isUnvouched } from '../../model/ci/ci'
import { localRunKey, type LogProblem } from '../../model/ci/log-problem'
import { messageOf } from '../../model/failure'
import { isWebUrl } from '../../model/ids'
import { limits } from '../../model/limits'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import { laterHeads, RunProblems, type ProblemsView } from './run-problems'

async function problemsIn(chunks: AsyncIterable<Buffer> | Buffer[], paths: string[]): Promise<LogProblem[]> {
  const reading = new (await import('../../logs/reading.lazy')).Reading('', paths)
  try {
    for await (const chunk of chunks) await reading.write(chunk)
    await reading.end()
    return reading.view().problems
  } finally {
    reading.dispose()
  }
}

/** The problems of each repository's latest local run. */
export class LocalProblems {
  private readonly latest = new Map<string, { commit: string; problems: RunProblems; stop: AbortController }>()

  constructor(
    private readonly app: App,
    private readonly newView: () => ProblemsView,
  ) {}

  /** Gives a function for the run's output, and one for its end that takes the address of the adapter's log. */
  begin(repository: Repository, commit: string) {
    let output = ''
    const print = (text: string) => {
      output += text
      if (output.length > 2 * limits.logBytes) output = output.slice(-limits.logBytes)
    }
    const end = async (address: string | undefined): Promise<void> => {
      this.forget(repository.rid)
      const endedAt = Date.now()
      const hasPassed = (head: string) => {
        const ci = repository.ci.of(head)
        return (
          ci.state === 'passed' && !isUnvouched(ci) && ci.runs.some((run) => run.decides && run.startedAt > endedAt)
        )
      }
      const problems = new RunProblems(this.app, this.newView(), {
        repository,
        commit,
        key: localRunKey(commit),
        name: 'Local CI',
        isOvertaken: () => [commit, ...laterHeads(repository, commit)].some(hasPassed),
      })
      const stop = new AbortController()
      this.latest.set(repository.rid, { commit, problems, stop })
      try {
        const paths = (await listFiles(repository.storage, commit)).map(({ path }) => path)
        const printed = await problemsIn([Buffer.from(output)], paths)
        problems.set(printed)
        await this.readLog(address ?? '', paths, stop.signal, (logged) => {
          if (logged.length > 0) problems.set(logged)
        })
      } catch (error) {
        this.app.log.warn(`Could not read the local run's log: ${messageOf(error)}`)
      }
    }
    return { print, end }
  }

  forgetWhere(isGone: (commit: string) => boolean): void {
    for (const [rid, { commit }] of this.latest) if (isGone(commit)) this.forget(rid)
  }

  dispose(): void {
    this.forgetWhere(() => true)
  }

  private forget(rid: string): void {
    this.latest.get(rid)?.stop.abort()
    this.latest.get(rid)?.problems.dispose()
    this.latest.delete(rid)
  }

  /** The adapter is the person's own and runs here, so its log may be a file. */
  private async readLog(url: string, paths: string[], signal: AbortSignal, found: (problems: LogProblem[]) => void) {
    const file = url.startsWith('file:') ? fileURLToPath(url) : url
    if (isAbsolute(file) && (await stat(file)).isFile())
      found(await problemsIn(createReadStream(file, { signal }), paths))
    if (!isWebUrl(url) || new URL(url).host === 'no.url.example.com') return
    await followLog({
      url,
      paths,
      signal,
      scheduler: this.app.scheduler,
      isRunning: () => false,
      show: (view) => {
        found(view.problems)
      },
    })
  }
}
