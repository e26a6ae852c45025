import * as v from 'valibot'
import type { Git } from '../git/git'
import { parseCommit, withObjects, type Commit, type ReadObject } from '../git/objects'
import { oidSchema } from '../model/drafts/draft'
import { Failure } from '../model/failure'
import { limits } from '../model/limits'

/** A repository that has this ref holds a drop. */
export const logRef = 'refs/it/patches'

const notes = 'eagain.io/it/notes/'
const messageSchema = v.variant('_type', [
  v.object({ _type: v.literal(`${notes}basic`), message: v.string() }),
  v.object({
    _type: v.literal(`${notes}code-comment`),
    message: v.string(),
    loc: v.object({ file: v.string(), line: v.nullish(v.object({ start: v.number(), end: v.number() })) }),
  }),
  v.object({
    _type: v.literal(`${notes}checkpoint`),
    kind: v.string(),
    refs: v.record(v.string(), v.string()),
    message: v.optional(v.nullable(v.string())),
  }),
])
const recordSchema = v.object({ bundle: v.object({ prerequisites: v.array(oidSchema) }) })

export type Message = v.InferOutput<typeof messageSchema> | { _type: 'unknown'; what: string }

export interface Note {
  id: string
  author: Commit['author']
  at: number
  replyTo: string | undefined
  /** The patch that brought it. */
  patch: string
  message: Message
}

export interface DropPatch {
  id: string
  tips: { ref: string; commit: string }[]
  prerequisites: string[]
}

export interface Topic {
  id: string
  subject: string
  /** Newest first. */
  notes: Note[]
}

export interface Drop {
  topics: Topic[]
  patches: Map<string, DropPatch>
  /** The last merge point of each branch. */
  branches: { name: string; commit: string }[]
}

function unknownLayout(detail: string): Failure {
  return new Failure('unreadable', `This drop is laid out in a way that is not known here: ${detail}.`)
}

function parseJson(data: Buffer | undefined): unknown {
  try {
    return JSON.parse(data?.toString() ?? '')
  } catch {
    return undefined
  }
}

async function readCommit(read: ReadObject, id: string): Promise<Commit> {
  const object = await read(id)
  if (object?.type !== 'commit' || !object.data) throw unknownLayout(`${id} is no commit that can be read`)
  return parseCommit(object.data)
}

async function readMessage(read: ReadObject, id: string): Promise<Message> {
  const json = parseJson((await read(`${id}:m`))?.data)
  const parsed = v.safeParse(messageSchema, json)
  if (parsed.success) return parsed.output
  const type = v.safeParse(v.object({ _type: v.string() }), json)
  return {
    _type: 'unknown',
    what: type.success ? type.output._type : (await read(`${id}:c`)) ? 'an Automerge change' : 'of no known form',
  }
}

/** The topic's ref is a chain of joining commits, each of which names a patch and adds that patch's notes. */
async function readTopic(read: ReadObject, id: string, tip: string): Promise<Topic> {
  const joins: { patch: string; parents: string[] }[] = []
  for (let at: string | undefined = tip; at !== undefined;) {
    const { message, parents } = await readCommit(read, at)
    const patch = /\nPatch: ([0-9a-f]{64})\s*$/.exec(message)?.[1]
    if (patch === undefined) throw unknownLayout(`topic ${id.slice(0, 7)} has a joining commit that names no patch`)
    // The first join has only a note as its parent.
    joins.unshift({ patch, parents: parents.length > 1 ? parents.slice(1) : parents })
    at = parents.length > 1 ? parents[0] : undefined
  }
  const found = new Map<string, Note>()
  for (const { patch, parents } of joins) {
    const added: Note[] = []
    for (const pending = [...parents]; pending.length > 0;) {
      const noteId = pending.pop() ?? ''
      if (found.has(noteId) || added.some((note) => note.id === noteId)) continue
      if (found.size + added.length >= limits.jobEntries)
        throw unknownLayout(`topic ${id.slice(0, 7)} has over ${limits.jobEntries} notes`)
      const commit = await readCommit(read, noteId)
      added.unshift({
        id: noteId,
        author: commit.author,
        at: commit.committedAt,
        replyTo: commit.parents[0],
        patch,
        message: await readMessage(read, noteId),
      })
      pending.push(...commit.parents)
    }
    for (const note of added) found.set(note.id, note)
  }
  const [first] = found.values()
  return { id, subject: subjectOf(first?.message), notes: [...found.values()].reverse() }
}

function subjectOf(message: Message | undefined): string {
  if (!message || message._type === 'unknown') return 'Unknown note'
  if ('refs' in message) return message.kind === 'merge' ? 'Merges' : 'Snapshots'
  return message.message.split('\n', 1)[0] ?? ''
}

/** Undefined when the repository holds no drop. No signature is checked. */
export async function readDrop(git: Git): Promise<Drop | undefined> {
  const listing = await git.text(['for-each-ref', '--format=%(objectname) %(refname)', 'refs/it'])
  const refs = listing.split('\n').map((line) => ({ commit: line.slice(0, 40), ref: line.slice(41) }))
  if (!refs.some(({ ref }) => ref === logRef)) return undefined
  const log = (await git.text(['rev-list', logRef, '--'])).split('\n')
  const under = (prefix: string) =>
    refs
      .filter(({ ref }) => ref.startsWith(prefix))
      .map(({ ref, commit }) => ({ name: ref.slice(prefix.length), ref, commit }))

  return withObjects(git, limits.entryBytes, async (read) => {
    // The first commit makes the drop, and records no patch.
    const records = await Promise.all(
      log.slice(0, -1).map(async (commit) => {
        const [heads, record] = await Promise.all([read(`${commit}:heads`), read(`${commit}:record.json`)])
        const parsed = v.safeParse(recordSchema, parseJson(record?.data))
        const id = heads?.data?.toString().trim()
        return parsed.success && id
          ? { id, tips: under(`refs/it/bundles/${id}/heads/`), prerequisites: parsed.output.bundle.prerequisites }
          : []
      }),
    )
    const patches = new Map(records.flat().map((patch): [string, DropPatch] => [patch.id, patch]))
    const topics = await Promise.all(under('refs/it/topics/').map(({ name, commit }) => readTopic(read, name, commit)))
    if (!(await read(`${logRef}:drop.json`))) throw unknownLayout('its log has no drop.json')
    if (log.length > 1 && patches.size === 0) throw unknownLayout('its log holds no record that can be read')
    if (patches.size > 0 && topics.length === 0) throw unknownLayout('it has patches, but no refs/it/topics')
    return { topics, patches, branches: under('refs/it/branches/') }
  })
}

/** The topic's latest patch that has a branch, and the prerequisite that the branch builds on. */
export async function spanOfTopic(
  git: Git,
  drop: Drop,
  topic: Topic,
): Promise<{ base: string | undefined; head: string } | undefined> {
  const patch = topic.notes.map((note) => drop.patches.get(note.patch)).find((found) => found?.tips.length)
  const head = patch?.tips[0]?.commit
  if (!patch || head === undefined) return undefined
  let base: string | undefined
  for (const commit of patch.prerequisites) {
    const builtOn = (await git.commitOf(commit)) && (await git.isAncestor(commit, head))
    if (builtOn && (base === undefined || (await git.isAncestor(base, commit)))) base = commit
  }
  return { base, head }
}
