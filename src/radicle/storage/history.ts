import * as v from 'valibot'
import type { Git } from '../../git/git'
import { withObjects, type ReadObject } from '../../git/objects'
import type { Change } from '../../model/activity'
import { postsOf, type Cob } from '../../model/cob'
import { failedWith } from '../../model/failure'
import { bareNid } from '../../model/ids'
import { limits } from '../../model/limits'
import { readEntry, type Entry } from './entry'

const changeSchema = v.variant('type', [
  v.object({ type: v.literal('edit'), title: v.string() }),
  v.object({ type: v.literal('lifecycle'), state: v.object({ status: v.string(), reason: v.optional(v.string()) }) }),
  v.object({ type: v.literal('label'), labels: v.array(v.string()) }),
  v.object({ type: v.literal('assign'), assignees: v.array(v.string()) }),
])

function toChange(action: unknown): Change['what'] | undefined {
  const parsed = v.safeParse(changeSchema, action)
  if (!parsed.success) return undefined
  const change = parsed.output
  if (change.type === 'edit') return { type: 'title', title: change.title }
  if (change.type === 'label') return { type: 'labels', labels: change.labels }
  if (change.type === 'assign') return { type: 'assignees', assignees: change.assignees.map(bareNid) }
  return { type: 'status', status: change.state.reason === 'solved' ? 'solved' : change.state.status }
}

async function entryOrNothing(read: ReadObject, id: string): Promise<Entry | undefined> {
  return readEntry(read, id).catch((error: unknown) => {
    if (failedWith(error, 'unreadable')) return undefined
    throw error
  })
}

async function entriesOf(read: ReadObject, cob: Cob, tips: Iterable<string>): Promise<(Entry | undefined)[]> {
  if (cob.kind === 'patch') {
    const posts = new Set([...postsOf(cob)].map(({ post }) => post.id))
    const others = cob.timeline.filter((id) => id === cob.id || !posts.has(id))
    return Promise.all(others.slice(0, limits.jobEntries).map((id) => entryOrNothing(read, id)))
  }
  // An issue's timeline leaves these entries out, so its history is walked.
  const entries = new Map<string, Entry | undefined>()
  for (let ids = [...tips]; ids.length > 0 && entries.size < limits.jobEntries;) {
    const level = await Promise.all(ids.map((id) => entryOrNothing(read, id)))
    for (const [index, id] of ids.entries()) entries.set(id, level[index])
    ids = [...new Set(level.flatMap((entry) => entry?.parents ?? []))].filter((id) => !entries.has(id))
  }
  return [...entries.values()].reverse()
}

/** Who changed the title, status, labels and assignees, and when. What Radicle would refuse is left out. */
export async function readChanges(
  storage: Git,
  cob: Cob,
  tips: Iterable<string>,
  delegates: readonly string[],
): Promise<Change[]> {
  const entries = await withObjects(storage, limits.entryBytes, (read) => entriesOf(read, cob, tips))
  const changes: Change[] = []
  let title: string | undefined
  for (const { id, at, signer: author, actions } of entries.filter((entry) => entry !== undefined)) {
    for (const what of actions.map(toChange)) {
      if (!what || author === undefined) continue
      const allowed = delegates.includes(author) || (author === cob.author && ['title', 'status'].includes(what.type))
      const same = what.type === 'title' && what.title === title
      if (allowed && what.type === 'title') title = what.title
      if (allowed && !same && id !== cob.id) changes.push({ id, author, at, what })
    }
  }
  return changes
}

/** Of entries that an issue's timeline lacks, those that it would list if rad's cache had them. */
export function discussionEntries(storage: Git, ids: readonly string[]): Promise<Set<string>> {
  return withObjects(storage, limits.entryBytes, async (read) => {
    const entries = await Promise.all(ids.map((id) => entryOrNothing(read, id)))
    return new Set(entries.flatMap((entry) => (entry?.actions.some((action) => !toChange(action)) ? entry.id : [])))
  })
}
