import { existsSync } from 'node:fs'
import { readFile, stat } from 'node:fs/promises'
import { join } from 'node:path'
import type { CobKind } from '../model/cobs/cob'
import { storageDir } from './profile'
import { refName, type Tips } from './storage/signed-refs'

export function cacheFile(home: string): string {
  return join(home, 'cobs', 'cache.db')
}

/** When the cache was made and last written, in milliseconds; 0 where that is not known. */
export async function cacheTimes(home: string): Promise<{ madeAt: number; writtenAt: number }> {
  const file = await stat(cacheFile(home)).catch(() => undefined)
  // A file system that keeps no birth time gives the time of the last change for it.
  return { madeAt: file && file.birthtimeMs !== file.ctimeMs ? file.birthtimeMs : 0, writtenAt: file?.mtimeMs ?? 0 }
}

export interface Absent {
  id: string
  tips: Tips
  /** When it was last found in the cache, if ever. */
  seenAt: number | undefined
}

/**
 * Of objects that storage has and rad's cache lacks, those that were deleted rather than never cached. Deleting another
 * peer's object leaves nothing but that gap, so it is told by whether the cache must have held the object once.
 */
export async function deletedAmong(
  home: string,
  rid: string,
  kind: CobKind,
  absent: readonly Absent[],
): Promise<Set<string>> {
  if (absent.length === 0) return new Set()
  const { madeAt, writtenAt } = await cacheTimes(home)
  // A node writes this file when it first starts, and caches all that it fetches.
  const hasFetched = existsSync(join(home, 'node', 'fingerprint'))
  const changedAt = async (name: string) =>
    (await stat(join(storageDir(home, rid), name)).catch(() => undefined))?.mtimeMs
  const packedAt = (await changedAt('packed-refs')) ?? 0
  let traces: Promise<Set<string>> | undefined

  const wasDeleted = async ({ id, tips, seenAt }: Absent) => {
    if (seenAt !== undefined && seenAt > madeAt) return true
    const loose = await Promise.all([...tips.keys()].map((nid) => changedAt(refName(nid, kind, id))))
    if (loose.some((at) => at !== undefined && at > writtenAt)) return false
    if (hasFetched && loose.some((at) => (at ?? packedAt) > madeAt)) return true
    return (await (traces ??= tracesIn(home, rid))).has(id)
  }
  const verdicts = await Promise.all(absent.map(wasDeleted))
  return new Set(absent.filter((_, index) => verdicts[index]).map(({ id }) => id))
}

/** SQLite leaves a deleted row's bytes in the file until it needs the room. A row starts with its id and repository. */
async function tracesIn(home: string, rid: string): Promise<Set<string>> {
  const bytes = await readFile(cacheFile(home)).catch(() => Buffer.of())
  const ids = new Set<string>()
  for (let at = bytes.indexOf(rid); at >= 0; at = bytes.indexOf(rid, at + 1)) {
    ids.add(bytes.toString('latin1', at - 40, at))
  }
  return ids
}
