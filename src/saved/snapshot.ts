import { existsSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { crc32 } from 'node:zlib'
import type { CommitJobs } from '../model/ci/ci'
import type { Patch } from '../model/cobs/patch'
import type { Governance } from '../model/merging/branch-rules'
import { replaceFile } from '../system/files'
import { pace } from '../system/pace'

/** Raise it with any change to these types, or to how they are read. An old snapshot is then simply not found. */
const version = 'v3'

export interface Heading<P extends Governance> {
  /** Names the tips of the refs that it was read at. */
  key: string
  project: P
  aliases: [string, string][]
  /** The ids of the open patches and the drafts, in the order in which they follow. */
  ids: string[]
  /** How many of them the first rows need. */
  front: number
}

export interface Kept {
  patch: Patch
  /** The verified CI of its head, where that was known. */
  jobs?: CommitJobs | undefined
}

export interface Snapshot<P extends Governance> extends Heading<P> {
  /** Parses so many more patches, or all that are left. */
  take(most?: number): Promise<Kept[]>
}

const checksumOf = (bytes: Buffer | string) => crc32(bytes).toString(16).padStart(8, '0')

/** A repository's open patches, kept for the next start: a checksum, a heading, and a line each. It can be lost at any time. */
export class SnapshotFile<P extends Governance> {
  private readonly file: string

  constructor(dataDir: string, nid: string, rid: string) {
    this.file = join(dataDir, 'snapshots', version, `${nid}-${rid.replace('rad:', '')}`)
  }

  exists(): boolean {
    return existsSync(this.file)
  }

  /** Undefined unless it is exactly what was written. */
  async read(): Promise<Snapshot<P> | undefined> {
    const bytes = await readFile(this.file).catch(() => Buffer.of())
    let at = bytes.indexOf(10) + 1
    if (at === bytes.length || bytes.toString('latin1', 0, at) !== `${checksumOf(bytes.subarray(at))}\n`)
      return undefined
    const nextLine = (): unknown => JSON.parse(bytes.toString('utf8', at, (at = bytes.indexOf(10, at) + 1)))
    const take = async (most = Infinity) => {
      const kept: Kept[] = []
      const pause = pace()
      while (kept.length < most && at < bytes.length) {
        kept.push(nextLine() as Kept)
        await pause()
      }
      return kept
    }
    return { ...(nextLine() as Heading<P>), take }
  }

  async write(heading: Heading<P>, kept: readonly Kept[]): Promise<void> {
    const body = [heading, ...kept].map((line) => `${JSON.stringify(line)}\n`).join('')
    await replaceFile(this.file, `${checksumOf(body)}\n${body}`).catch(() => undefined)
  }
}
