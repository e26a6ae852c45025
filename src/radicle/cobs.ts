import { hash } from 'node:crypto'
import type { CobKind, CobOf, CobRef } from '../model/cobs/cob'
import { failedWith, messageOf } from '../model/failure'
import { pace } from '../system/pace'
import type { Outcome, RunOptions } from '../system/runner'
import { parseCob } from './cob-json'
import { readProfile } from './profile'
import { complaintOf, type Rad } from './rad'
import { typeNames } from './storage/signed-refs'

export type Shown<K extends CobKind> =
  /** With no `cob` when its digest is the one already known. */
  { id: string; digest: string; cob?: CobOf<K> } | { id: string; problem: string; missing: boolean }

/** The cache needs migrating after it was deleted, or rad upgraded. The node does that too, whenever it starts. */
async function onCache(rad: Rad, args: readonly string[], options?: RunOptions): Promise<Outcome> {
  const outcome = await rad.attempt(args, options)
  if (outcome.code === 0 || !complaintOf(outcome).includes('database is out of date')) return outcome
  await rad.attempt(['cob', 'migrate'], { timeoutMs: 600_000 })
  return rad.attempt(args, options)
}

/**
 * Reads patches or issues from rad's cache. rad stops at the first that it cannot read, so the answer may be short:
 * its last item then holds the problem, and the ids after it were not tried.
 */
export async function showCobs<K extends CobKind>(
  rad: Rad,
  rid: string,
  kind: K,
  ids: readonly string[],
  known?: ReadonlyMap<string, string>,
): Promise<Shown<K>[]> {
  const objects = ids.flatMap((id) => ['--object', id])
  const outcome = await onCache(rad, ['cob', 'show', '--repo', rid, '--type', typeNames[kind], ...objects])
  const { stdout } = outcome
  const shown: Shown<K>[] = []
  const pause = pace()
  let at = 0
  for (const id of ids) {
    const end = stdout.indexOf(10, at)
    if (end < 0 || (outcome.code !== 0 && stdout[at] !== '{'.charCodeAt(0))) {
      // Exit code 1 is rad's own complaint about this object. Any other ending is a fault of rad itself.
      const rest = { ...outcome, stdout: stdout.subarray(at) }
      const problem = complaintOf(rest)
      if (outcome.code !== 1 || problem.includes('database is locked')) throw await rad.failure(rest)
      const missing = problem.includes('was not found')
      // A rad that refuses its home says so with the same code, and would be asked about each object in turn.
      if (!missing && at === 0) await readProfile(rad)
      return [...shown, { id, problem, missing }]
    }
    try {
      const digest = hash('sha1', stdout.subarray(at, end), 'base64')
      if (known?.get(id) === digest) shown.push({ id, digest })
      else shown.push({ id, digest, cob: parseCob(kind, id, stdout.toString('utf8', at, end)) })
    } catch (error) {
      if (!failedWith(error, 'unreadable') || stdout[at] !== '{'.charCodeAt(0)) throw error
      shown.push({ id, problem: messageOf(error), missing: false })
    }
    at = end + 1
    await pause()
  }
  return shown
}

/**
 * Rebuilds rad's cache from storage, for one object or all, which brings back any that was deleted. A failure shows in
 * the read that follows.
 */
export async function repairCache(rad: Rad, rid: string, kind: CobKind, id?: string): Promise<void> {
  const args = [kind, 'cache', ...(id === undefined ? [] : [id]), '--repo', rid]
  await onCache(rad, args, { timeoutMs: id ? 30_000 : 600_000 })
}

/** Drops our own ref and the cache's row. Other peers' refs stay. */
export async function deleteCob(rad: Rad, { rid, kind, id }: CobRef, options: RunOptions): Promise<void> {
  await rad.text([kind, 'delete', id, '--repo', rid, '--no-announce'], options)
}
