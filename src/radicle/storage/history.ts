import pLimit from 'p-limit'
import * as v from 'valibot'
import type { Git } from '../../git/git'
import { withObjects, type ReadObject } from '../../git/objects'
import type { Change } from '../../model/cobs/activity'
import { postsOf, type Cob, type Issue } from '../../model/cobs/cob'
import type { Patch } from '../../model/cobs/patch'
import { bareNid } from '../../model/ids'
import { limits } from '../../model/limits'
import { entryOrNothing, type Entry } from './entry'
import { pastIdentities } from './past-identity'

const issuesAtOnce = 100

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

/** The entries of a patch that made no post. Its title, status and merges are among them. */
export function otherEntries(patch: Patch): string[] {
  const posts = new Set([...postsOf(patch)].map(({ post }) => post.id))
  return [...new Set(patch.timeline)].filter((id) => !posts.has(id)).slice(0, limits.jobEntries)
}

/** The entries that `tips` build on, each after its parents. The walk does not enter what is `known`. */
async function walk(read: ReadObject, tips: Iterable<string>, known = new Set<string>()): Promise<Entry[]> {
  const entries = new Map<string, Entry | undefined>()
  const unread = (ids: Iterable<string>) => [...new Set(ids)].filter((id) => !entries.has(id) && !known.has(id))
  for (let ids = unread(tips); ids.length > 0 && entries.size < limits.jobEntries;) {
    const level = await Promise.all(ids.map((id) => entryOrNothing(read, id)))
    for (const [index, id] of ids.entries()) entries.set(id, level[index])
    ids = unread(level.flatMap((entry) => entry?.parents ?? []))
  }
  const ordered: Entry[] = []
  const visit = (entry: Entry | undefined) => {
    if (!entry || !entries.delete(entry.id)) return
    for (const parent of entry.parents) visit(entries.get(parent))
    ordered.push(entry)
  }
  for (const entry of [...entries.values()].sort((a, b) => (a?.at ?? 0) - (b?.at ?? 0))) visit(entry)
  return ordered
}

/** What Radicle would refuse is left out. It judges each entry by the delegates of its own time. */
async function changesIn(
  entries: readonly (Entry | undefined)[],
  cob: Cob,
  delegatesAt: (entry: Entry) => Promise<readonly string[]>,
): Promise<Change[]> {
  const changes: Change[] = []
  let title: string | undefined
  for (const entry of entries.filter((found) => found !== undefined)) {
    const { id, at, signer: author } = entry
    for (const what of entry.actions.map(toChange)) {
      if (!what || author === undefined) continue
      const isOwn = author === cob.author && ['title', 'status'].includes(what.type)
      if (!isOwn && !(await delegatesAt(entry)).includes(author)) continue
      const same = what.type === 'title' && what.title === title
      if (what.type === 'title') title = what.title
      if (!same && id !== cob.id) changes.push({ id, author, at, what })
    }
  }
  return changes
}

/** Who changed the title, status, labels and assignees, and when. `delegates` stand in for an identity that is gone. */
export function readChanges(
  storage: Git,
  cob: Cob,
  tips: Iterable<string>,
  delegates: readonly string[],
): Promise<Change[]> {
  return withObjects(storage, limits.entryBytes, async (read) => {
    const identityAt = pastIdentities(read)
    // An issue's timeline leaves these entries out, so its history is walked.
    const entries = await (cob.kind === 'patch'
      ? Promise.all([cob.id, ...otherEntries(cob)].map((id) => entryOrNothing(read, id)))
      : walk(read, tips))
    return changesIn(entries, cob, async (entry) => (await identityAt(entry))?.delegates ?? delegates)
  })
}

/** The title and the author that each of these objects started with, for those that rad does not list. */
export function readOpenings(storage: Git, ids: readonly string[]) {
  return withObjects(storage, limits.entryBytes, async (read) => {
    const entries = await Promise.all(ids.map((id) => entryOrNothing(read, id)))
    return entries.map((entry) => ({
      author: entry?.signer,
      title: entry?.actions.map(toChange).find((what) => what?.type === 'title')?.title,
    }))
  })
}

function shows(issue: Issue, what: Change['what']): boolean {
  const same = (a: readonly string[], b: readonly string[]) => [...new Set(a)].sort().join() === [...b].sort().join()
  if (what.type === 'title') return what.title.trim() === issue.title.trim()
  if (what.type === 'status') return what.status === issue.status
  return what.type === 'labels' ? same(what.labels, issue.labels) : same(what.assignees, issue.assignees)
}

/**
 * The ids of the issues that lack something which storage has. A timeline never lists a closing or a new label, so
 * those are compared by their outcome.
 */
export function outdatedIssues(storage: Git, issues: readonly { issue: Issue; tips: string[] }[]): Promise<string[]> {
  return withObjects(storage, limits.entryBytes, async (read) => {
    const identityAt = pastIdentities(read)
    const showsAll = async (issue: Issue, entries: readonly Entry[]) => {
      const changes = await changesIn(entries, issue, async (entry) => (await identityAt(entry))?.delegates ?? [])
      return [...new Map(changes.map(({ what }) => [what.type, what])).values()].every((what) => shows(issue, what))
    }
    const outdated = await pLimit(issuesAtOnce).map(issues, async ({ issue, tips }) => {
      const unlisted = await walk(read, tips, new Set(issue.timeline))
      if (unlisted.some((entry) => entry.actions.some((action) => !toChange(action)))) return [issue.id]
      // A change that a later comment hides from the first walk may have replaced one that it found.
      return (await showsAll(issue, unlisted)) || (await showsAll(issue, await walk(read, tips))) ? [] : [issue.id]
    })
    return outdated.flat()
  })
}
