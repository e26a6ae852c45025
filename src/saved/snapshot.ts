import { existsSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { crc32 } from 'node:zlib'
import type { Governance } from '../model/branch-rules'
import type { CommitJobs } from '../model/ci'
import type { Patch } from '../model/patch'
import { replaceFile } from '../system/files'
import { pace } from '../system/pace'

/** Raise it with any change to these types, or to how they are read. An old snapshot is then simply not found. */
const version = 'v3'

export interface Snapshot<P extends Governance> {
  /** Names the tips of the refs that it was read at. */
  key: string
  project: P
  aliases: [string, string][]
  /** The open ones and the drafts. */
  patches: Patch[]
  /** Verified, by commit. */
  jobs: [string, CommitJobs][]
}

const checksumOf = (bytes: Buffer | string) => crc32(bytes).toString(16).padStart(8, '0')

/** What a repository's first rows need, kept for the next start. It can be lost at any time. */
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
    const body = bytes.subarray(9)
    if (body.length === 0 || bytes.toString('latin1', 0, 8) !== checksumOf(body)) return undefined
    const lines: unknown[] = []
    const pause = pace()
    for (let at = 0, end: number; at < body.length; at = end + 1) {
      end = body.indexOf(10, at)
      lines.push(JSON.parse(body.toString('utf8', at, end)))
      await pause()
    }
    const [rest, ...patches] = lines as [Omit<Snapshot<P>, 'patches'>, ...Patch[]]
    return { ...rest, patches }
  }

  /** A line for each patch, since parsing thousands in one piece would block the host. */
  async write({ patches, ...rest }: Snapshot<P>): Promise<void> {
    const body = [rest, ...patches].map((line) => `${JSON.stringify(line)}\n`).join('')
    await replaceFile(this.file, `${checksumOf(body)}\n${body}`).catch(() => undefined)
  }
}
