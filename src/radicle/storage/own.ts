import { rm } from 'node:fs/promises'
import { basename } from 'node:path'
import type { Git } from '../../git/git'
import { withObjects } from '../../git/objects'
import { Failure, messageOf } from '../../model/failure'
import { limits } from '../../model/limits'
import { statOf } from '../../system/files'
import { entryOrNothing, type Entry } from './entry'
import { refName } from './signed-refs'

/** The patches or issues for which a peer has a ref, even if rad died before it signed that. */
export async function ownObjects(storage: Git, nid: string, kind: 'patch' | 'issue'): Promise<string[]> {
  return (await storage.lines(['for-each-ref', '--format=%(refname)', refName(nid, kind, '')])).map((ref) =>
    basename(ref),
  )
}

/** The first entries of those of these objects that the peer itself opened. */
export async function openedBy(storage: Git, nid: string, ids: readonly string[]): Promise<Entry[]> {
  if (ids.length === 0) return []
  const entries = await withObjects(storage, limits.entryBytes, (read) =>
    Promise.all(ids.map((id) => entryOrNothing(read, id))),
  )
  return entries.filter((entry): entry is Entry => entry?.signer === nid)
}

/** git holds a ref's lock for a moment. One that is this far from now was left by a process that died. */
const staleLockMs = 60_000

/** Runs a write, and once more if it failed at a stale lock file in storage, which is then removed. */
export async function pastStaleLock<T>(storage: Git, write: () => Promise<T>): Promise<T> {
  try {
    return await write()
  } catch (error) {
    const ref = /\/(refs\/[^\s'"]+\.lock|packed-refs\.lock)/.exec(messageOf(error))?.[1]
    const file = `${storage.dir}/${ref ?? ''}`
    const info = ref === undefined || ref.includes('..') ? undefined : await statOf(file)
    if (!info) throw error
    if (Math.abs(Date.now() - info.mtimeMs) < staleLockMs) {
      const reason = `Another process holds the lock ${basename(file)} in Radicle’s storage, or died holding it.`
      throw new Failure('rejected', `${reason} Try again in a minute, when it counts as left behind.`, { cause: error })
    }
    await rm(file, { force: true })
    return pastStaleLock(storage, write)
  }
}
