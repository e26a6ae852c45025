import type { CobKind, CobOf } from '../model/cob'
import { failedWith, messageOf } from '../model/failure'
import { pace } from '../system/pace'
import { parseCob } from './cob-json'
import { complaintOf, type Rad } from './rad'
import { typeNames } from './storage/signed-refs'

export type Shown<K extends CobKind> = { id: string; cob: CobOf<K> } | { id: string; problem: string }

/**
 * Reads patches or issues from rad's cache. rad stops at the first that it cannot read, so the answer may be short:
 * its last item then holds the problem, and the ids after it were not tried.
 */
export async function showCobs<K extends CobKind>(
  rad: Rad,
  rid: string,
  kind: K,
  ids: readonly string[],
): Promise<Shown<K>[]> {
  const objects = ids.flatMap((id) => ['--object', id])
  const outcome = await rad.attempt(['cob', 'show', '--repo', rid, '--type', typeNames[kind], ...objects])
  const { stdout } = outcome
  const shown: Shown<K>[] = []
  const pause = pace()
  let at = 0
  for (const id of ids) {
    const end = stdout.indexOf(10, at)
    if (end < 0 || (outcome.code !== 0 && stdout[at] !== '{'.charCodeAt(0))) {
      // Exit code 1 is rad's own complaint about this object. Any other ending is a fault of rad itself.
      if (outcome.code !== 1) throw await rad.failure({ ...outcome, stdout: stdout.subarray(at) })
      return [...shown, { id, problem: complaintOf({ ...outcome, stdout: stdout.subarray(at) }) }]
    }
    try {
      shown.push({ id, cob: parseCob(kind, id, stdout.toString('utf8', at, end)) })
    } catch (error) {
      if (!failedWith(error, 'unreadable') || stdout[at] !== '{'.charCodeAt(0)) throw error
      shown.push({ id, problem: messageOf(error) })
    }
    at = end + 1
    await pause()
  }
  return shown
}

/** Rebuilds rad's cache from storage, for one object or all. A failure shows in the read that follows. */
export async function repairCache(rad: Rad, rid: string, kind: CobKind, id?: string): Promise<void> {
  const rebuild = () =>
    rad.attempt([kind, 'cache', ...(id === undefined ? [] : [id]), '--repo', rid], {
      timeoutMs: id ? 30_000 : 600_000,
    })
  // So it is after the cache was deleted, or rad upgraded. The node migrates it too, whenever it starts.
  if (!(await rebuild()).stdout.includes('database is out of date')) return
  await rad.attempt(['cob', 'migrate'], { timeoutMs: 600_000 })
  await rebuild()
}
