import { parseCommit, withObjects } from '../git/objects'
import { postsOf, type Cob } from '../model/cobs/cob'
import type { Patch } from '../model/cobs/patch'
import { idsIn, shortId } from '../model/ids'
import { limits } from '../model/limits'
import { folded } from '../model/search/folding'
import type { Reference } from '../protocol/views'
import type { Repository } from './repository'

const offered = 8

export function referenceTo({ kind, id, title, status }: Cob): Reference {
  return { kind, id, title, status }
}

/** The one patch or issue whose id starts so, among those that are loaded. */
export function cobByPrefix(repository: Repository, prefix: string): Cob | undefined {
  const found = [...repository.patches.all.value, ...repository.issues.all.value].filter((cob) =>
    cob.id.startsWith(prefix),
  )
  return found.length === 1 ? found[0] : undefined
}

/** What each of these words names. Those that name nothing are left out. */
export async function resolveIds(repository: Repository, words: readonly string[]): Promise<Record<string, Reference>> {
  const issueIds = [...repository.refs.objects.issue.keys()]
  if (words.some((word) => issueIds.some((id) => id.startsWith(word)))) await repository.reader.loadIssues()
  const entries = await withObjects(repository.storage, limits.entryBytes, (read) =>
    Promise.all(
      words.map(async (word): Promise<[string, Reference][]> => {
        const cob = cobByPrefix(repository, word)
        if (cob) return [[word, referenceTo(cob)]]
        const object = await read(word)
        // A branch can be named like an id, and Radicle's own entries are commits too.
        const commit =
          object?.type === 'commit' && object.id.startsWith(word) && object.data && parseCommit(object.data)
        if (!commit || commit.message.includes('\nRad-Resource: ')) return []
        return [[word, { kind: 'commit', id: object.id, title: commit.message.split('\n', 1)[0] ?? '' }]]
      }),
    ),
  )
  return Object.fromEntries(entries.flat())
}

export async function completions(
  repository: Repository,
  query: string,
  commits: readonly Reference[],
): Promise<Reference[]> {
  await repository.reader.loadIssues()
  const wanted = folded(query)
  const fits = ({ id, title }: { id: string; title: string }) => id.startsWith(wanted) || folded(title).includes(wanted)
  const cobs = [...repository.issues.all.value, ...repository.patches.all.value]
    .filter(fits)
    .sort((a, b) => b.updatedAt - a.updatedAt)
  const fitting = commits.filter(fits).slice(0, offered / 2)
  return [...cobs.slice(0, offered - fitting.length).map(referenceTo), ...fitting]
}

export function patchesMentioning(repository: Repository, id: string): Patch[] {
  const mentions = (text: string) =>
    text.includes(shortId(id)) && (text.includes(id) || idsIn(text).some((word) => id.startsWith(word)))
  return repository.patches.all.value.filter(
    (patch) => mentions(patch.title) || [...postsOf(patch)].some(({ post }) => mentions(post.body)),
  )
}
