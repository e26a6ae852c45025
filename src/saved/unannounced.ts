import { existsSync } from 'node:fs'
import { mkdir, rm, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'

/**
 * An empty file that exists while a repository has writes that no seed has had. A mark that cannot be changed is no
 * error: the announcement is only not resumed, or made once more, after a reload.
 */
export class UnannouncedMark {
  private readonly file: string

  constructor(dataDir: string, nid: string, rid: string) {
    this.file = join(dataDir, 'unannounced', `${nid}-${rid.replace('rad:', '')}`)
  }

  exists(): boolean {
    return existsSync(this.file)
  }

  async set(): Promise<void> {
    await mkdir(dirname(this.file), { recursive: true })
      .then(() => writeFile(this.file, ''))
      .catch(() => undefined)
  }

  async clear(): Promise<void> {
    await rm(this.file, { force: true }).catch(() => undefined)
  }
}
