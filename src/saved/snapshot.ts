import { createHash } from 'node:crypto'
import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { Governance } from '../model/branch-rules'
import type { CommitJobs } from '../model/ci'
import type { Patch } from '../model/patch'
import { replaceFile } from '../system/files'

/** Raise it with any change to these types, or to how they are read. An old snapshot is then simply not found. */
const version = 'v1'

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

const checksumOf = (bytes: Buffer | string) => createHash('sha1').update(bytes).digest('hex')

/** What a repository's first rows need, kept for the next start. It can be lost at any time. */
export class SnapshotFile<P extends Governance> {
  private readonly file: string

  constructor(dataDir: string, nid: string, rid: string) {
    this.file = join(dataDir, 'snapshots', version, `${nid}-${rid.replace('rad:', '')}`)
  }

  /** Undefined unless it is exactly what was written. */
  async read(): Promise<Snapshot<P> | undefined> {
    const bytes = await readFile(this.file).catch(() => Buffer.of())
    const body = bytes.subarray(41)
    return bytes.toString('latin1', 0, 40) === checksumOf(body) && body.length > 0
      ? (JSON.parse(body.toString()) as Snapshot<P>)
      : undefined
  }

  async write(snapshot: Snapshot<P>): Promise<void> {
    const body = JSON.stringify(snapshot)
    await replaceFile(this.file, `${checksumOf(body)}\n${body}`).catch(() => undefined)
  }
}
