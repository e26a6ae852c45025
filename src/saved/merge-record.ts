import { join } from 'node:path'
import { shallowRef } from '@vue/reactivity'
import * as v from 'valibot'
import { oidSchema } from '../model/drafts/draft'
import { readJson, writeJson } from './json-file'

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

/** A merge that release 1.0 began in the working copy itself, and did not push. Nothing writes such a record now. */
export class MergeInProgress {
  readonly record = shallowRef<MergeRecord>()
  readonly file: string

  constructor(gitDir: string) {
    this.file = join(gitDir, 'radicle-merge.json')
  }

  async reload(): Promise<void> {
    const record = await readJson(this.file, recordSchema)
    if (JSON.stringify(record) !== JSON.stringify(this.record.value)) this.record.value = record
  }

  async clear(): Promise<void> {
    await writeJson(this.file, undefined)
    this.record.value = undefined
  }
}
