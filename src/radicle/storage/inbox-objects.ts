import { delimiter, join } from 'node:path'
import * as v from 'valibot'
import { Git } from '../../git/git'
import { parseCommit, withObjects, type ReadObject } from '../../git/objects'
import type { CommitJobs } from '../../model/ci/ci'
import { append } from '../../model/grouping'
import { bareNid, oidPattern } from '../../model/ids'
import { limits } from '../../model/limits'
import { mostJudgedJobs, type InboxList, type InboxRow } from '../../model/network/inbox'
import { truncate } from '../../model/text'
import { isFuture } from '../../model/time'
import { textOf } from '../../system/files'
import { storageDir } from '../profile'
import type { Rad } from '../rad'
import { unverifiedActions } from './entry'
import { endedRuns, readJob, type Job } from './job'
import { documentAt } from './past-identity'

/** Their paths must fit one environment variable, which holds 32 KB on Windows. */
const repositoriesAtOnce = 200

const documentSchema = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({
    delegates: v.array(v.pipe(v.string(), v.transform(bareNid))),
    payload: v.object({ 'xyz.radicle.project': v.optional(v.object({ name: v.string() })) }),
  }),
)
const revisionSchema = v.object({ type: v.literal('revision'), title: v.string(), parent: v.nullish(v.string()) })
const requestSchema = v.object({ Request: v.object({ oid: v.pipe(v.string(), v.regex(oidPattern)) }) })

export function agreedIdentityFile(home: string, rid: string): string {
  return join(storageDir(home, rid), 'refs', 'rad', 'id')
}

async function agreedIdentity(home: string, rid: string): Promise<string> {
  const loose = await textOf(agreedIdentityFile(home, rid))
  if (loose !== undefined) return loose.trim()
  const packed = await textOf(join(storageDir(home, rid), 'packed-refs'))
  return /^(\w{40}) refs\/rad\/id$/m.exec(packed ?? '')?.[1] ?? ''
}

/**
 * Adds to notifications what only git objects tell. An object's id says what it holds, so one git process can look in
 * every repository at once, and nothing is read twice.
 */
export class InboxObjects {
  private known = new Map<string, unknown>()
  private used = new Map<string, unknown>()

  constructor(private readonly rad: Rad) {}

  /** Unless it is to be `whole`, it reads only what the badge depends on. */
  async describe(lists: ReadonlyMap<string, InboxList>, whole: boolean): Promise<Map<string, InboxList>> {
    const described = new Map(lists)
    const matters = ({ kind, unread }: InboxRow) => whole || (unread && (kind === 'job' || kind === 'identity'))
    const wanted = [...lists].filter(([, { rows }]) => rows.some(matters))
    for (let at = 0; at < wanted.length; at += repositoriesAtOnce) {
      const some = wanted.slice(at, at + repositoriesAtOnce)
      await withObjects(this.gitFor(some.map(([rid]) => rid)), limits.entryBytes, async (read) => {
        for (const [rid, { rows }] of some) described.set(rid, await this.describeOne(read, rid, rows, whole))
      })
    }
    // What is not asked for while the view is hidden is wanted again when it shows.
    this.known = whole ? this.used : new Map([...this.known, ...this.used])
    this.used = new Map()
    return described
  }

  private gitFor(rids: readonly string[]): Git {
    const [first = '', ...others] = rids.map((rid) => storageDir(this.rad.home, rid))
    const quoted = others.map((dir) => `"${join(dir, 'objects').replace(/["\\]/g, '\\$&')}"`)
    return Git.bare(this.rad.runner, first).with({}, { GIT_ALTERNATE_OBJECT_DIRECTORIES: quoted.join(delimiter) })
  }

  private async remember<T>(key: string, load: () => Promise<T | undefined>): Promise<T | undefined> {
    const value = ((this.used.get(key) ?? this.known.get(key)) as T | undefined) ?? (await load())
    if (value !== undefined) this.used.set(key, value)
    return value
  }

  private commit(read: ReadObject, id: string | undefined) {
    return this.remember(`commit ${id ?? ''}`, async () => {
      const object = id === undefined ? undefined : await read(id)
      if (object?.type !== 'commit' || !object.data) return undefined
      const { message, committedAt } = parseCommit(object.data)
      const subject = truncate(message.split('\n', 1)[0] ?? '', 300)
      return { subject, at: isFuture(committedAt, Date.now()) ? 0 : committedAt }
    })
  }

  private firstAction<T>(read: ReadObject, entry: string, schema: v.GenericSchema<unknown, T>) {
    return this.remember(`action ${entry}`, async () => (await unverifiedActions(read, entry))[0]).then((action) =>
      v.is(schema, action) ? (action as T) : undefined,
    )
  }

  private async describeOne(read: ReadObject, rid: string, rows: readonly InboxRow[], whole: boolean) {
    const identity = await agreedIdentity(this.rad.home, rid)
    const [text, tested] = await Promise.all([
      this.remember(`identity ${identity}`, () => documentAt(read, identity)),
      this.testedBy(read, rows),
    ])
    const describeRow = async (bare: InboxRow): Promise<InboxRow[]> => {
      const commit = whole ? await this.commit(read, bare.tip) : undefined
      const row = { ...bare, madeAt: commit?.at }
      if (row.kind === 'branch') return [{ ...row, summary: commit?.subject ?? '' }]
      if (row.kind === 'job') return [{ ...row, tested: tested.get(row.id ?? '') }]
      if (row.kind !== 'identity') return [row]
      // As in rad, a peer's vote is not listed.
      const revision = await this.firstAction(read, row.tip ?? '', revisionSchema)
      const state = row.tip === identity ? 'accepted' : revision?.parent === identity ? 'active' : ''
      return revision ? [{ ...row, summary: revision.title, state }] : []
    }
    const document = v.safeParse(documentSchema, text)
    const { payload, delegates } = document.success ? document.output : {}
    const name = payload?.['xyz.radicle.project']?.name
    return { name, delegates, rows: (await Promise.all(rows.map(describeRow))).flat() }
  }

  /** By a job's id. A run that was repeated is another job of the same commit, and decides with the first. */
  private async testedBy(read: ReadObject, rows: readonly InboxRow[]): Promise<Map<string, InboxRow['tested']>> {
    const tips = new Map<string, [string, string][]>()
    for (const { kind, id, sender, tip } of rows)
      if (kind === 'job' && id && sender && tip && (tips.has(id) || tips.size < mostJudgedJobs))
        append(tips, id, [sender, tip])
    const byCommit = new Map<string, { id: string; job: Job }[]>()
    const reads = [...tips].map(async ([id, held]) => {
      const commit = (await this.firstAction(read, id, requestSchema))?.Request.oid
      if (commit === undefined) return undefined
      const job = await this.remember(`job ${id} ${held.join()}`, () => readJob(read, id, commit, new Map(held)))
      return job && { id, commit, job }
    })
    for (const found of (await Promise.all(reads)).reverse()) if (found) append(byCommit, found.commit, found)
    const tested = new Map<string, InboxRow['tested']>()
    const judged = [...byCommit].map(async ([commit, found]) => {
      const runs = endedRuns(found.map(({ job }) => job)).flatMap((ofJob) => ofJob.map(({ run }) => run))
      const jobs: CommitJobs = {
        runs: runs.sort((a, b) => a.startedAt - b.startedAt),
        problems: found.flatMap(({ job }) => job.problems),
      }
      const subject = (await this.commit(read, commit))?.subject ?? ''
      for (const { id } of found) tested.set(id, { commit, subject, jobs })
    })
    await Promise.all(judged)
    return tested
  }
}
