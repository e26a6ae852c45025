import { shallowRef } from '@vue/reactivity'
import { listFiles } from '../../git/blobs'
import { followLog } from '../../logs/follow'
import type { LogView } from '../../logs/transcript'
import { logUrl, runKey, type Run } from '../../model/ci/ci'
import type { TestFailure, TestResult } from '../../model/ci/test-result'
import { messageOf } from '../../model/failure'
import { nodeVerdict } from '../../model/merging/node-verdict'
import { count } from '../../model/text'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import { failureIn } from '../ci/local-log'

/** `run` is the key of the run that failed. */
export type NodeResult = TestResult & { run?: string }

/** The failure stands whether or not its log can be read. */
async function failureOf(app: App, repository: Repository, run: Run, signal: AbortSignal): Promise<TestFailure> {
  const [url, read] = [logUrl(run), [] as LogView[]]
  try {
    const paths = (await listFiles(repository.storage, run.commit)).map(({ path }) => path)
    const show = (view: LogView) => (read[0] = view)
    if (url !== undefined)
      await followLog({ url, paths, signal, scheduler: app.scheduler, isRunning: () => false, show })
  } catch (error) {
    app.log.warn(`Could not read the log of a queued merge: ${messageOf(error)}`)
  }
  return read[0] ? failureIn(read[0], app.dataDir) : { state: 'failed', problems: [], errors: [], excerpt: '' }
}

/** Waits for a trusted node's result on a commit that is published. It throws when `signal` aborts. */
export async function awaitNode(
  app: App,
  repository: Repository,
  { patch: id, commit }: { patch: string; commit: string },
  signal: AbortSignal,
): Promise<NodeResult> {
  const { ci, patches, profile } = repository
  const isStopped = shallowRef(signal.aborted)
  signal.addEventListener('abort', () => (isStopped.value = true), { once: true })
  const verdict = () => nodeVerdict(ci.of(commit, patches.get(id)), profile.nid)
  const { stalledAfterMs } = app.settings.ci.value
  await app.scheduler.until(() => isStopped.value || verdict() !== undefined, stalledAfterMs)
  signal.throwIfAborted()
  const found = verdict()
  if (found === 'passed') return { state: 'passed' }
  if (found === 'stalled') return { state: 'not-run', reason: 'The CI node began a run and never finished it.' }
  if (found) return { ...(await failureOf(app, repository, found, signal)), run: runKey(found) }
  const waited = count(Math.ceil(stalledAfterMs / 60_000), 'minute')
  return { state: 'not-run', reason: `No CI node that you trust gave a result within ${waited}.` }
}
