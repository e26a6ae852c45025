import { mkdir, readdir, rm, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { CobKind } from '../model/cobs/cob'
import { oidPattern } from '../model/ids'
import { replaceFile, textOf } from '../system/files'

/** Why a patch or an issue that storage holds is not in rad's cache. */
export type Mark =
  /** The person deleted it in the editor, when these were the peers' newest entries. */
  | { why: 'deleted'; tips: readonly string[] }
  /** rad could not cache it. */
  | { why: 'unreadable' }
  /** It may have been deleted in a terminal, or lost by the cache. */
  | { why: 'missing' }

/** Where two windows marked one, the later in this list counts. */
const reasons = ['missing', 'unreadable', 'deleted'] as const

/**
 * A file for each mark, named `<id>.<why>`. rad keeps no record of a deletion but a gap in its cache, and the cache can
 * be lost. Format 1 had an empty file named `<id>` for what it guessed was deleted, which now counts as missing.
 */
export class DeletedMarks {
  private readonly folder: string
  private readonly firstFolder: string

  constructor(dataDir: string, nid: string, rid: string, kind: CobKind) {
    const of = (version: string) => join(dataDir, 'deleted', version, `${nid}-${rid.replace('rad:', '')}`, kind)
    this.folder = of('v2')
    this.firstFolder = of('v1')
  }

  async read(): Promise<Map<string, Mark>> {
    const list = (folder: string) => readdir(folder).catch(() => [])
    const [guessed, names] = await Promise.all([list(this.firstFolder), list(this.folder)])
    const marks = new Map<string, Mark>(
      guessed.filter((id) => oidPattern.test(id)).map((id) => [id, { why: 'missing' }]),
    )
    for (const why of reasons) {
      for (const name of names.filter((found) => found.slice(40) === `.${why}`)) {
        const id = name.slice(0, 40)
        if (!oidPattern.test(id)) continue
        if (why !== 'deleted') marks.set(id, { why })
        else marks.set(id, { why, tips: (await textOf(join(this.folder, name)))?.split('\n') ?? [] })
      }
    }
    return marks
  }

  /** Only a deletion must be saved. The other marks can be worked out again. */
  async set(id: string, mark: Mark): Promise<void> {
    const file = join(this.folder, `${id}.${mark.why}`)
    if (mark.why === 'deleted') return replaceFile(file, mark.tips.join('\n'))
    await mkdir(this.folder, { recursive: true })
      .then(() => writeFile(file, ''))
      .catch(() => undefined)
  }

  async clear(id: string): Promise<void> {
    const files = [join(this.firstFolder, id), ...reasons.map((why) => join(this.folder, `${id}.${why}`))]
    await Promise.all(files.map((file) => rm(file, { force: true }).catch(() => undefined)))
  }
}
