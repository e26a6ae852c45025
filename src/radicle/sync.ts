import { messageOf } from '../model/failure'
import { shortNid } from '../model/ids'
import { truncate } from '../model/text'
import type { Rad } from './rad'

export interface SyncOptions {
  /** How long rad waits for seeds; its own default when absent. */
  waitSeconds?: number | undefined
  signal?: AbortSignal | undefined
}

export interface SeedFailure {
  nid: string
  reason: string
}

/** The seeds that a clone or a fetch tried in vain. */
export function seedFailures(output: string): SeedFailure[] {
  const lines = output.matchAll(/^(?:! Warning|✗ Error): (z6Mk\w{44}): (.*)$/gm)
  return [...lines].map(([, nid = '', reason = '']) => ({ nid, reason: truncate(reason, 200).replace(/\.$/, '') }))
}

export function describeSeedFailures(failures: readonly SeedFailure[]): string {
  return failures
    .slice(0, 3)
    .map(({ nid, reason }) => `Fetching from ${shortNid(nid)} failed: ${reason}.`)
    .join(' ')
}

export interface SyncResult {
  /** How many seeds took part. rad exits 0 even when none did. */
  seeds: number
  /** There was nothing to announce, since we have never written to the repository. */
  nothingOfOurs: boolean
  failures: SeedFailure[]
  said: string
}

export const defaultWaitSeconds = 9

export async function sync(
  rad: Rad,
  rid: string,
  direction: 'fetch' | 'announce',
  options: SyncOptions = {},
): Promise<SyncResult> {
  const { waitSeconds, signal } = options
  const wait = waitSeconds === undefined ? [] : ['--timeout', `${waitSeconds}s`]
  // A fetch spends the wait on each seed in turn.
  const timeoutMs = ((waitSeconds ?? defaultWaitSeconds) * 6 + 10) * 1000
  const said = await rad
    .text(['sync', rid, `--${direction}`, ...wait], { signal, timeoutMs })
    .catch((error: unknown) => {
      if (/no (candidate )?seeds/i.test(messageOf(error))) return messageOf(error)
      throw error
    })
  const counts = said.matchAll(/(?:Synced with|in sync with|Target met:|Fetched from) (\d+) (?:preferred )?seed/g)
  const fetchedFrom = said.match(/^🌱 Fetched from z6Mk/gmu)?.length ?? 0
  const nothingOfOurs = said.includes("you don't have a fork")
  const seeds = Math.max(fetchedFrom, Number(nothingOfOurs), ...[...counts].map((match) => Number(match[1])))
  return { seeds, nothingOfOurs, failures: seedFailures(said), said: truncate(said, 1000) }
}
