import { readFile, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { shallowRef } from '@vue/reactivity'
import * as v from 'valibot'
import { oidSchema } from '../model/draft'
import { replaceFile } from '../system/files'

const recordSchema = v.object({
  version: v.literal(1),
  patch: oidSchema,
  revision: oidSchema,
  branch: v.string(),
  /** The branch's tip before the merge. */
  before: oidSchema,
  message: v.string(),
  author: v.optional(v.string()),
  /** The commit to record as merged; absent for a squash, whose commit is yet to be made. */
  records: v.optional(oidSchema),
  made: v.optional(oidSchema),
  conflicted: v.optional(v.boolean()),
})

export type MergeRecord = v.InferOutput<typeof recordSchema>

/** A merge that has begun and is not yet pushed. It lives beside git's own merge state, so it outlasts the window. */
export class MergeInProgress {
  readonly record = shallowRef<MergeRecord>()
  readonly file: string

  constructor(gitDir: string) {
    this.file = join(gitDir, 'radicle-merge.json')
  }

  async reload(): Promise<void> {
    const record = await readFile(this.file, 'utf8')
      .then((text) => v.parse(recordSchema, JSON.parse(text)))
      .catch(() => undefined)
    if (JSON.stringify(record) !== JSON.stringify(this.record.value)) this.record.value = record
  }

  async set(record: MergeRecord): Promise<void> {
    await replaceFile(this.file, JSON.stringify(record, null, 2))
    this.record.value = record
  }

  async clear(): Promise<void> {
    await rm(this.file, { force: true })
    this.record.value = undefined
  }
}
