import * as v from 'valibot'
import type { ReadObject } from '../../git/objects'
import { bareNid, oidPattern } from '../../model/ids'
import type { Entry } from './entry'

export interface PastIdentity {
  delegates: readonly string[]
  defaultBranch: string | undefined
}

const documentSchema = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({
    delegates: v.array(v.string()),
    payload: v.object({ 'xyz.radicle.project': v.optional(v.object({ defaultBranch: v.string() })) }),
  }),
)

/** The text of the identity document in one commit of a repository's identity. */
export async function documentAt(read: ReadObject, commit: string): Promise<string | undefined> {
  return oidPattern.test(commit) ? (await read(`${commit}:embeds/radicle.json`))?.data?.toString() : undefined
}

/** Gives the repository's identity as it was when an entry was written, reading each version once. */
export function pastIdentities(
  read: ReadObject,
): (entry: Pick<Entry, 'identity'>) => Promise<PastIdentity | undefined> {
  const known = new Map<string, Promise<PastIdentity | undefined>>()
  const load = async (commit: string) => {
    const parsed = v.safeParse(documentSchema, await documentAt(read, commit))
    if (!parsed.success) return undefined
    const { delegates, payload } = parsed.output
    return { delegates: delegates.map(bareNid), defaultBranch: payload['xyz.radicle.project']?.defaultBranch }
  }
  return ({ identity = '' }) => {
    const found = known.get(identity) ?? load(identity)
    known.set(identity, found)
    return found
  }
}
