import { mkdir, readdir, rm, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { CobKind } from '../model/cobs/cob'
import { oidPattern } from '../model/ids'

/**
 * An empty file for each patch or issue that was deleted on this device while other peers still hold it. rad keeps no
 * record of that but a gap in its cache, and the cache can be lost. A mark that cannot be changed is no error.
 */
export class DeletedMarks {
  private readonly folder: string

  constructor(dataDir: string, nid: string, rid: string, kind: CobKind) {
    this.folder = join(dataDir, 'deleted', 'v1', `${nid}-${rid.replace('rad:', '')}`, kind)
  }

  async read(): Promise<string[]> {
    return (await readdir(this.folder).catch(() => [])).filter((name) => oidPattern.test(name))
  }

  async set(id: string): Promise<void> {
    await mkdir(this.folder, { recursive: true })
      .then(() => writeFile(join(this.folder, id), ''))
      .catch(() => undefined)
  }

  async clear(id: string): Promise<void> {
    await rm(join(this.folder, id), { force: true }).catch(() => undefined)
  }
}
