import { readdir } from 'node:fs/promises'
import { join } from 'node:path'
import { shallowRef } from '@vue/reactivity'
import * as v from 'valibot'
import type { Patch } from '../model/cobs/patch'
import type { Reason } from '../model/review/turn'
import { FileWatch } from '../system/file-watch'
import { hashOf } from '../system/files'
import { coalesce } from '../system/reactive'
import type { Scheduler } from '../system/scheduler'
import { readJson, writeJson } from './json-file'

const markSchema = v.object({
  version: v.literal(1),
  /** A hash of the patch's entries when it was set aside. */
  history: v.string(),
  reason: v.optional(v.string()),
})

/** These come about with no new entry in the patch, and are a change all the same. */
const news: readonly (Reason | undefined)[] = ['CI failed', 'conflict', 'ready to merge']

const historyOf = ({ timeline }: Patch) => hashOf(timeline.toSorted())

/** The patches of one repository that have been set aside, a file each, so that windows cannot undo each other's. */
export class SetAside {
  readonly isRead = shallowRef(false)
  private readonly marks = shallowRef(new Map<string, v.InferOutput<typeof markSchema> | undefined>())
  private readonly folder: string
  private readonly watch: FileWatch

  private readonly reload = coalesce(async () => {
    const names = (await readdir(this.folder).catch(() => [])).filter((name) => name.endsWith('.json'))
    const read = async (name: string) =>
      [name.slice(0, -'.json'.length), await readJson(join(this.folder, name), markSchema)] as const
    if (names.length + this.marks.value.size > 0) this.marks.value = new Map(await Promise.all(names.map(read)))
    this.isRead.value = true
  })

  constructor(dataDir: string, nid: string, rid: string, scheduler: Scheduler) {
    this.folder = join(dataDir, 'set-aside', 'v1', `${nid}-${rid.replace('rad:', '')}`)
    this.watch = new FileWatch(scheduler, () => [this.folder], this.reload, { pollMs: 1000 })
  }

  has(patch: Patch, reason: Reason | undefined): boolean {
    const mark = this.marks.value.get(patch.id)
    return mark !== undefined && mark.history === historyOf(patch) && (mark.reason === reason || !news.includes(reason))
  }

  add(patch: Patch, reason: Reason | undefined): Promise<void> {
    return this.write(patch, { version: 1, history: historyOf(patch), reason })
  }

  remove(patch: Patch): Promise<void> {
    return this.write(patch, undefined)
  }

  dispose(): void {
    this.watch.dispose()
  }

  private async write({ id }: Patch, mark: object | undefined): Promise<void> {
    await writeJson(join(this.folder, `${id}.json`), mark)
    await this.reload()
  }
}
