import { mkdir, readdir, utimes } from 'node:fs/promises'
import { join } from 'node:path'
import { lock } from 'proper-lockfile'
import type * as v from 'valibot'
import { Failure } from '../model/failure'
import { activitySchema, entrySchema, heldSchema, publishedSchema } from '../model/merging/queue'
import type { Activity, Entry, Held, Published } from '../model/merging/queue'
import { statOf } from '../system/files'
import { readJson, writeJson } from './json-file'

export interface QueueFiles {
  /** In the order of their turns. */
  entries: Entry[]
  held: Held[]
  published: Published[]
  activity: Activity | undefined
  /** Whether a window that is alive runs the queue. */
  isClaimed: boolean
}

export const noQueue: QueueFiles = { entries: [], held: [], published: [], activity: undefined, isClaimed: false }

/** A claim that its window has not touched for this long belongs to a window that died. */
const staleMs = 6000

/**
 * One repository's merge queue on disk, shared by every window. The window that runs it never writes an entry, so it
 * cannot bring back one that another window has cancelled.
 */
export class SavedQueue {
  readonly folder: string
  private readonly claimPath: string

  constructor(dataDir: string, nid: string, rid: string) {
    this.folder = join(dataDir, 'merge-queue', 'v1', `${nid}-${rid.replace('rad:', '')}`)
    this.claimPath = join(this.folder, 'running.lock')
  }

  async read(): Promise<QueueFiles> {
    const names = (await readdir(this.folder).catch(() => [])).filter((name) => name.endsWith('.json')).sort()
    if (names.length === 0) return noQueue
    const all = async <T>(start: string, schema: v.GenericSchema<unknown, T>) => {
      const files = names.filter((name) => name.startsWith(start)).map((name) => join(this.folder, name))
      return (await Promise.all(files.map((file) => readJson(file, schema)))).filter((one) => one !== undefined)
    }
    const [entries, held, published, [activity], age] = await Promise.all([
      all('entry-', entrySchema),
      all('held-', heldSchema),
      all('published-', publishedSchema),
      all('activity', activitySchema),
      this.claimAge(),
    ])
    entries.sort((a, b) => a.queuedAt - b.queuedAt)
    return { entries, held, published, activity, isClaimed: age !== undefined && Math.abs(age) < staleMs }
  }

  async add(entry: Entry): Promise<void> {
    await this.write(`entry-${entry.id}`, entry)
    await this.forgetHeld(entry.patch)
  }

  async remove({ id }: Pick<Entry, 'id'>): Promise<void> {
    await this.write(`entry-${id}`, undefined)
    await this.write(`published-${id}`, undefined)
  }

  hold(held: Held): Promise<void> {
    return this.write(`held-${held.patch}`, held)
  }

  forgetHeld(patch: string): Promise<void> {
    return this.write(`held-${patch}`, undefined)
  }

  notePublished(published: Published): Promise<void> {
    return this.write(`published-${published.entry}`, published)
  }

  noteActivity(activity: Activity | undefined): Promise<void> {
    return this.write('activity', activity)
  }

  /** Takes the right to run the queue, and gives the way to hand it back. Gives nothing while another window has it. */
  async claim(onLost: (error: Failure) => void): Promise<(() => Promise<void>) | undefined> {
    await mkdir(this.folder, { recursive: true, mode: 0o700 })
    // The clock has been set back since a window died, and its claim would not go stale for as long.
    if (((await this.claimAge()) ?? 0) <= -staleMs) await utimes(this.claimPath, 0, 0).catch(() => undefined)
    const onCompromised = () => {
      onLost(new Failure('cancelled', 'Another window has taken over the merge queue.'))
    }
    const options = { realpath: false, lockfilePath: this.claimPath, stale: staleMs, update: 1000, onCompromised }
    const release = await lock(this.folder, options).catch((error: unknown) => {
      if ((error as NodeJS.ErrnoException).code !== 'ELOCKED') throw error
    })
    return release ? () => release().catch(() => undefined) : undefined
  }

  private async claimAge(): Promise<number | undefined> {
    const info = await statOf(this.claimPath)
    return info && Date.now() - info.mtimeMs
  }

  private write(name: string, value: object | undefined): Promise<void> {
    return writeJson(join(this.folder, `${name}.json`), value)
  }
}
