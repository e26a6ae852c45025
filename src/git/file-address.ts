import * as v from 'valibot'
import { oidSchema, ridSchema } from '../model/drafts/draft'

const addressSchema = v.object({
  /** The git folder that holds the blob, so that a restored editor needs nothing else to be loaded. */
  dir: v.string(),
  path: v.string(),
  /** Absent on the empty side of an added or deleted file. */
  blob: v.optional(oidSchema),
  mode: v.optional(v.string()),
  commit: v.optional(oidSchema),
  rid: v.optional(ridSchema),
  /** Present when the file belongs to a patch, and so can hold its threads. */
  patch: v.optional(v.object({ id: oidSchema, revision: oidSchema, side: v.picklist(['old', 'new']) })),
  /** Present when the diff is less than a whole revision: one `commit` of it, or what changed `since` another. */
  part: v.optional(v.object({ revision: oidSchema, commit: v.optional(oidSchema), since: v.optional(oidSchema) })),
})

/** One version of one file. Its encoding is the query of the editor's URI. */
export type FileAddress = v.InferOutput<typeof addressSchema>

/** Threads attach by the whole URI, so the same address must always give the same text. */
export function encodeAddress({ dir, path, blob, mode, commit, rid, patch, part }: FileAddress): string {
  const ordered = {
    dir,
    path,
    blob,
    mode,
    commit,
    rid,
    patch: patch && { id: patch.id, revision: patch.revision, side: patch.side },
    part: part && { revision: part.revision, commit: part.commit, since: part.since },
  }
  // Base64, since a query is escaped and unescaped more than once on its way to an image preview.
  return Buffer.from(JSON.stringify(ordered)).toString('base64url')
}

export function decodeAddress(query: string): FileAddress | undefined {
  try {
    return v.parse(addressSchema, JSON.parse(Buffer.from(query, 'base64url').toString()))
  } catch {
    return undefined
  }
}
