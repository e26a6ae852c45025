import { readdir, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { shallowReactive } from '@vue/reactivity'
import * as v from 'valibot'
import { oidSchema } from '../model/drafts/draft'
import { oidPattern, shortId } from '../model/ids'
import { conflictKindSchema } from '../model/merging/conflicts'
import { coalesce } from '../system/reactive'
import { readJson, writeJson } from './json-file'

const versionEntries = { path: v.string(), mode: v.string(), blob: oidSchema }

const conflictedSchema = v.object({
  path: v.string(),
  kind: conflictKindSchema,
  places: v.array(v.string()),
  stages: v.array(v.object({ ...versionEntries, stage: v.number() })),
  ours: v.array(v.object(versionEntries)),
  theirs: v.array(v.object(versionEntries)),
})

/** Release 1.1 wrote none of the optional fields. */
const openSchema = v.object({
  ours: oidSchema,
  theirs: oidSchema,
  /** The paths that git left unmerged. */
  files: v.array(v.string()),
  /** What the side that the patch goes onto is called. */
  onto: v.optional(v.string()),
  conflicted: v.optional(v.array(conflictedSchema)),
  /** Pairs of a file's path and the fingerprint of the result that the person chose or confirmed. */
  confirmed: v.optional(v.array(v.tuple([v.string(), v.string()]))),
})

const recordSchema = v.object({
  version: v.literal(1),
  /** The conflict that the worktree is in the middle of. */
  open: v.optional(openSchema),
  /** Commits of the worktree's repository that hold a resolved conflict, by its two ids. */
  done: v.record(v.string(), oidSchema),
})

export type OpenRecord = v.InferOutput<typeof openSchema>
export type ResolvingRecord = v.InferOutput<typeof recordSchema>

/** The conflicts of one repository's patches that are being resolved: for each patch, a record and a worktree. */
export class Resolving {
  readonly records = shallowReactive(new Map<string, ResolvingRecord>())
  private readonly folder: string

  readonly reload = coalesce(async () => {
    const patches = (await readdir(this.folder).catch(() => [])).filter((name) => oidPattern.test(name))
    for (const patch of new Set([...patches, ...this.records.keys()])) {
      const record = await readJson(this.recordFile(patch), recordSchema)
      if (!record) this.records.delete(patch)
      else if (JSON.stringify(record) !== JSON.stringify(this.records.get(patch))) this.records.set(patch, record)
    }
  })

  constructor(dataDir: string, rid: string) {
    this.folder = join(dataDir, 'resolving', 'v1', rid.replace('rad:', ''))
    void this.reload()
  }

  /** Its last part is what the Source Control view calls it. */
  worktree(patch: string): string {
    return join(this.folder, patch, `patch-${shortId(patch)}`)
  }

  recordFile(patch: string): string {
    return join(this.folder, patch, 'record.json')
  }

  async read(patch: string): Promise<ResolvingRecord | undefined> {
    await this.reload()
    return this.records.get(patch)
  }

  async write(patch: string, record: Omit<ResolvingRecord, 'version'>): Promise<void> {
    await writeJson(this.recordFile(patch), { ...record, version: 1 })
    await this.reload()
  }

  async remove(patch: string): Promise<void> {
    await writeJson(this.recordFile(patch), undefined)
    await rm(join(this.folder, patch), { recursive: true, force: true, maxRetries: 5 })
    await this.reload()
  }
}
