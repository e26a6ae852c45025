import { byPath } from '../changes/change'
import { runKey, type JudgedRun } from '../ci/ci'
import { append } from '../grouping'
import { postsOf, type Cob } from './cob'
import { threadsOf, type Edit, type Thread } from './discussion'
import { patchThreads, type Merge, type PatchThread, type Review, type Revision } from './patch'

/** A change to the title, status, labels or assignees. rad shows only their outcome, so they are read from storage. */
export interface Change {
  id: string
  author: string
  at: number
  what:
    | { type: 'title'; title: string }
    | { type: 'status'; status: string }
    | { type: 'labels'; labels: string[] }
    | { type: 'assignees'; assignees: string[] }
}

export type Activity = { key: string; at: number } & (
  | { type: 'revision'; revision: Revision }
  | { type: 'review'; review: Review; revision: Revision; threads: PatchThread[] }
  | { type: 'thread'; thread: Thread | PatchThread }
  | { type: 'edit'; edit: Edit; revision?: Revision }
  | { type: 'change'; change: Change }
  | { type: 'run'; run: JudgedRun }
  | { type: 'merge'; merge: Merge }
)

function inFileOrder({ root: { location: a } }: Thread, { root: { location: b } }: Thread): number {
  return byPath(a?.path ?? '', b?.path ?? '') || (a?.lines?.first ?? 0) - (b?.lines?.first ?? 0)
}

/** Everything that happened, newest first. */
export function activityOf(cob: Cob, changes: readonly Change[], runs: readonly JudgedRun[]): Activity[] {
  const events: Activity[] = []
  const addEdits = (id: string, edits: readonly Edit[], about: { revision?: Revision }) => {
    for (const [index, edit] of edits.entries()) {
      if (index > 0) events.push({ type: 'edit', key: `${id} ${index}`, at: edit.at, edit, ...about })
    }
  }
  const threads = new Map<Review | undefined, PatchThread[]>()
  for (const thread of cob.kind === 'patch' ? patchThreads(cob) : []) append(threads, thread.review, thread)
  if (cob.kind === 'issue') addEdits(cob.id, cob.description.edits, {})
  for (const found of postsOf(cob)) {
    const { id: key, at } = found.post
    if (found.type === 'review')
      events.push({
        type: 'review',
        key,
        at,
        review: found.post,
        revision: found.revision,
        threads: threads.get(found.post)?.sort(inFileOrder) ?? [],
      })
    if (found.type === 'revision') {
      events.push({ type: 'revision', key, at, revision: found.post })
      addEdits(key, found.post.edits, { revision: found.post })
    }
  }
  for (const thread of cob.kind === 'patch' ? (threads.get(undefined) ?? []) : threadsOf(cob.comments)) {
    events.push({ type: 'thread', key: thread.root.id, at: thread.root.at, thread })
  }
  for (const change of changes) {
    events.push({ type: 'change', key: `${change.id} ${change.what.type}`, at: change.at, change })
  }
  for (const run of runs) events.push({ type: 'run', key: runKey(run), at: run.startedAt, run })
  for (const merge of cob.kind === 'patch' ? cob.merges : []) {
    events.push({ type: 'merge', key: `merge ${merge.author}`, at: merge.at, merge })
  }

  // Times are whole seconds from different clocks. Entries keep Radicle's order; the rest fit in by time.
  const entryOf = (event: Activity) => (event.type === 'change' ? event.change.id : event.key)
  const order = new Map<string, number | undefined>(events.map((event) => [entryOf(event), undefined]))
  cob.timeline.forEach((id, index) => order.has(id) && order.set(id, index))
  const ranked: { event: Activity; rank: number }[] = []
  const timed: Activity[] = []
  for (const event of events) {
    const rank = order.get(entryOf(event))
    if (rank === undefined) timed.push(event)
    else ranked.push({ event, rank })
  }
  const ordered = ranked.sort((a, b) => a.rank - b.rank).map(({ event }) => event)
  timed.sort((a, b) => a.at - b.at)
  const merged: Activity[] = []
  while (ordered.length + timed.length > 0) {
    const takeTimed = (timed.at(-1)?.at ?? -Infinity) >= (ordered.at(-1)?.at ?? -Infinity)
    merged.push(...(takeTimed ? timed : ordered).splice(-1))
  }
  return merged
}
