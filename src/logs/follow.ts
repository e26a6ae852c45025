import { failedWith, Failure, messageOf } from '../model/failure'
import { openAddress, unreachable } from '../system/download'
import type { Disposable } from '../system/reactive'
import type { Scheduler } from '../system/scheduler'
import type { Reading } from './reading.lazy'
import type { LogView } from './transcript'

export interface LogRequest {
  url: string
  /** The files of the commit that was tested. */
  paths: readonly string[]
  scheduler: Pick<Scheduler, 'after' | 'sleep'>
  signal: AbortSignal
  isRunning(): boolean
  /** `whole` says that the server has sent all that it has for now. */
  show(view: LogView, whole: boolean): void
}

/** The address holds something that only a browser can get past. */
export class NeedsBrowser extends Failure {
  constructor(message: string) {
    super('rejected', message)
  }
}

class NoSuchLog extends Failure {
  constructor(message: string) {
    super('not-found', message)
  }
}

/** Some adapters publish a log only when the run ends. */
const notThereYet: LogView = {
  text: '[The run has no log yet. It will appear here once there is one.]\n',
  sections: [],
  links: [],
  problems: [],
  firstErrorRow: undefined,
}

const refetchMs = 1500
const silenceMs = 15_000
const signInAddress = /(^|[/.])(log[_-]?in|sign[_-]?in|sso|oauth2?|authorize|auth|sessions?\/new)([/.]|$)/i

function refusal(asked: string, { status, ok, redirected, url, headers }: Response): Failure | undefined {
  const { host } = new URL(asked)
  const landed = new URL(url)
  if (status === 401 || status === 407) return new NeedsBrowser(`${host} asks you to sign in (status ${status}).`)
  if (status === 403) return new NeedsBrowser(`${host} refuses access, perhaps until you sign in (status 403).`)
  if (redirected && signInAddress.test(landed.hostname + landed.pathname) && !/\.(log|txt)$/.test(landed.pathname))
    return new NeedsBrowser(`${host} redirects to a sign-in page.`)
  if (status === 404 || status === 410)
    return new NoSuchLog(`${host} has no such log. It may have been deleted (status ${status}).`)
  if (!ok) return new Failure('rejected', `${host} answered with status ${status}.`)
  if (/^(image|video)\/|zip|pdf|x-tar|zstd|x-xz/.test(headers.get('content-type') ?? ''))
    return new NeedsBrowser(`${host} serves a file that is not text.`)
  return undefined
}

/** Reads one answer to its end. Until `knownBytes` have come, it would show less than was shown before. */
async function readOnce(request: LogRequest, knownBytes: number): Promise<number> {
  const { url, scheduler } = request
  const lazy = await import('./reading.lazy')
  const stop = new AbortController()
  const progress = { answered: false, bytes: 0 }
  let [watchdog, redraw]: (Disposable | undefined)[] = []
  const host = () => new URL(url).host
  // A run can be silent for as long as it likes.
  const watch = () => {
    watchdog?.dispose()
    watchdog = scheduler.after(silenceMs, () => {
      if (progress.answered && request.isRunning()) watch()
      else stop.abort(new Failure('timeout', `${host()} sent nothing for ${silenceMs / 1000} seconds.`))
    })
  }
  let reading: Reading | undefined
  const showProgress = () => {
    redraw?.dispose()
    redraw = undefined
    if (reading && progress.bytes > knownBytes && !reading.wall && !request.signal.aborted)
      request.show(reading.view(), false)
  }
  try {
    watch()
    const response = await openAddress(url, AbortSignal.any([request.signal, stop.signal]))
    progress.answered = true
    const refused = refusal(url, response)
    if (refused) throw refused
    reading = new lazy.Reading(response.headers.get('content-type') ?? '', request.paths)
    for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
      await reading.write(chunk)
      progress.bytes += chunk.length
      watch()
      // The editor takes the whole text each time, so a long log is redrawn less often.
      redraw ??= scheduler.after(Math.min(2000, 250 + progress.bytes / 2000), showProgress)
    }
    await reading.end()
    if (reading.wall === 'sign-in')
      throw new NeedsBrowser(`${host()} ${response.redirected ? 'redirects to' : 'shows'} a sign-in page.`)
    if (reading.wall) throw new NeedsBrowser(`The page at ${host()} needs scripts to show the log.`)
    request.show(reading.view(), true)
    return progress.bytes
  } catch (error) {
    if (request.signal.aborted) throw new Failure('cancelled', 'The log was closed.')
    showProgress()
    if (error instanceof Failure) throw error
    throw progress.answered
      ? new Failure('unreadable', `${host()} broke off before it had sent the whole log.`, { cause: error })
      : unreachable(url, error)
  } finally {
    stop.abort()
    for (const part of [watchdog, redraw, reading]) part?.dispose()
  }
}

/**
 * Shows a log as it arrives, and asks for it again for as long as its run lasts. Throws if there is nothing to show;
 * a later failure becomes the log's last line.
 */
export async function followLog(request: LogRequest): Promise<void> {
  const shown: { view?: LogView } = {}
  const show = (view: LogView, whole: boolean) => {
    request.show((shown.view = view), whole)
  }
  let [bytes, pauseMs] = [0, refetchMs]
  do {
    // Asked before the fetch, so that the last fetch comes after the run's end.
    const [running, began] = [request.isRunning(), performance.now()]
    const before = bytes
    try {
      bytes = await readOnce({ ...request, show }, Math.max(bytes, shown.view?.text.length ?? 0))
    } catch (error) {
      if (!shown.view && running && error instanceof NoSuchLog) request.show(notThereYet, false)
      else if (!shown.view) throw error
      else if (failedWith(error, 'cancelled')) return
      else request.show({ ...shown.view, text: `${shown.view.text}[Could not update: ${messageOf(error)}]\n` }, true)
    }
    if (!running) return
    pauseMs = bytes === before ? Math.min(pauseMs * 1.1, 10_000) : refetchMs
    await request.scheduler.sleep(pauseMs + Math.min(performance.now() - began, 10_000))
  } while (!request.signal.aborted)
}
