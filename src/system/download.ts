import { Failure, messageOf } from '../model/failure'
import { isWebUrl } from '../model/ids'

export interface Download {
  bytes: Buffer
  type: string
  /** The rest was over the limit, and was not read. */
  truncated: boolean
}

const deadlineMs = 15_000

function requireWeb(url: string): void {
  if (!isWebUrl(url)) throw new Failure('invalid', 'Only http and https addresses are opened.')
}

/** Resolves with the headers, whatever the status. */
export async function openAddress(url: string, signal: AbortSignal): Promise<Response> {
  requireWeb(url)
  return fetch(url, { signal })
}

export function unreachable(url: string, error: unknown): Failure {
  const reason = error instanceof Error ? (error.cause ?? error) : error
  return new Failure('not-found', `${new URL(url).host} could not be reached: ${messageOf(reason)}`, { cause: error })
}

/** Fetches an http or https address, up to a size and a deadline. */
export async function download(url: string, maxBytes: number, timeoutMs = deadlineMs): Promise<Download> {
  requireWeb(url)
  const { host } = new URL(url)
  const signal = AbortSignal.timeout(timeoutMs)
  const chunks: Uint8Array[] = []
  let size = 0
  try {
    const response = await openAddress(url, signal)
    if (!response.ok) {
      await response.body?.cancel()
      throw new Failure('rejected', `${host} answered with status ${response.status}.`)
    }
    for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
      chunks.push(chunk)
      size += chunk.length
      if (size > maxBytes) break
    }
    const bytes = Buffer.concat(chunks).subarray(0, maxBytes)
    return { bytes, type: response.headers.get('content-type') ?? '', truncated: size > maxBytes }
  } catch (error) {
    if (error instanceof Failure) throw error
    if (signal.aborted) throw new Failure('timeout', `${host} did not answer within ${timeoutMs / 1000} seconds.`)
    throw unreachable(url, error)
  }
}
