import * as v from 'valibot'
import type { ReadObject } from '../../git/objects'
import type { JobProblem, Run } from '../../model/ci/ci'
import { failedWith, Failure } from '../../model/failure'
import { shortId } from '../../model/ids'
import { limits } from '../../model/limits'
import { readEntry, type Entry } from './entry'
import type { Tips } from './signed-refs'

const actionsSchema = v.pipe(
  v.array(
    v.union([
      v.object({ Run: v.object({ uuid: v.string(), log: v.string() }) }),
      v.object({ Finished: v.object({ uuid: v.string(), reason: v.picklist(['Succeeded', 'Failed']) }) }),
      v.object({ Request: v.object({ oid: v.string() }) }),
    ]),
  ),
  v.nonEmpty(),
)

export interface SignedRun {
  run: Run
  /** The trees of its entries, which are all that their signatures cover. */
  trees: string[]
  /** The node's signed refs name one of its entries, so it cannot be a copy that someone else slipped in. */
  atTip: boolean
}

/** The end of a run, which need not be in the job that holds its start. */
export interface Ending {
  node: string
  id: string
  result: 'passed' | 'failed'
  at: number
  tree: string
  atTip: boolean
}

export interface Job {
  /** Not yet ended. Each node's runs are in the order it made them. */
  runs: SignedRun[]
  endings: Ending[]
  problems: JobProblem[]
}

/** Every entry that `tip` builds on, each after its parents. */
async function history(tip: string, entryOf: (id: string) => Promise<Entry>): Promise<Entry[]> {
  const entries = new Map<string, Entry>()
  for (let ids = [tip]; ids.length > 0;) {
    if (entries.size + ids.length > limits.jobEntries) {
      throw new Failure('unreadable', `It is over the limit of ${limits.jobEntries} entries.`)
    }
    const level = await Promise.all(ids.map(entryOf))
    for (const entry of level) entries.set(entry.id, entry)
    ids = [...new Set(level.flatMap((entry) => entry.parents))].filter((id) => !entries.has(id))
  }
  const ordered: Entry[] = []
  const visit = (id: string) => {
    const entry = entries.get(id)
    if (!entry) return
    entries.delete(id)
    entry.parents.forEach(visit)
    ordered.push(entry)
  }
  visit(tip)
  return ordered
}

function runsOf(node: string, job: string, commit: string, entries: readonly Entry[]): Job {
  const valid = new Set<string>()
  const runs = new Map<string, SignedRun>()
  const endings = new Map<string, Ending>()
  const problems: JobProblem[] = []
  for (const entry of entries) {
    const rooted = entry.id === job || (entry.parents.length > 0 && entry.parents.every((id) => valid.has(id)))
    if (entry.signer === undefined || !rooted) continue
    const parsed = v.safeParse(actionsSchema, entry.actions)
    if (!parsed.success) {
      problems.push({ node, reason: `Job ${shortId(job)} has an entry that was not understood.` })
      continue
    }
    const [first] = parsed.output
    // The commit was found through a trailer, which is not signed. The request is.
    if (entry.id === job && !(first && 'Request' in first && first.Request.oid === commit)) continue
    valid.add(entry.id)
    const atTip = entry === entries.at(-1)
    for (const action of entry.signer === node ? parsed.output : []) {
      if ('Run' in action && !runs.has(action.Run.uuid)) {
        const { uuid: id, log } = action.Run
        runs.set(id, { run: { id, job, node, commit, log, startedAt: entry.at }, trees: [entry.tree], atTip })
      }
      if ('Finished' in action) {
        const { uuid: id, reason } = action.Finished
        const result = reason === 'Succeeded' ? 'passed' : 'failed'
        endings.set(id, { node, id, result, at: entry.at, tree: entry.tree, atTip })
      }
    }
  }
  return { runs: [...runs.values()], endings: [...endings.values()], problems }
}

/**
 * A signature covers an entry's tree but not its place, so anyone can copy a node's entry into another job.
 * A node's runs are therefore taken only from what that node's own namespace holds.
 */
export async function readJob(read: ReadObject, id: string, commit: string, tips: Tips): Promise<Job> {
  const entries = new Map<string, Promise<Entry>>()
  const entryOf = (entryId: string) => {
    const entry = entries.get(entryId) ?? readEntry(read, entryId)
    entries.set(entryId, entry)
    return entry
  }
  const parts = await Promise.all(
    [...tips].map(async ([node, tip]): Promise<Job> => {
      try {
        return runsOf(node, id, commit, await history(tip, entryOf))
      } catch (error) {
        if (!failedWith(error, 'unreadable')) throw error
        return { runs: [], endings: [], problems: [{ node, reason: `Job ${shortId(id)}: ${error.message}` }] }
      }
    }),
  )
  return {
    runs: parts.flatMap((part) => part.runs),
    endings: parts.flatMap((part) => part.endings),
    problems: parts.flatMap((part) => part.problems),
  }
}

/**
 * The runs of each of one commit's jobs, with their ends. A broker files an end under whichever job of the commit it
 * finds first, and by then that can be another broker's.
 */
export function endedRuns(jobs: readonly Job[]): SignedRun[][] {
  const endings = new Map<string, Ending>()
  // Of two ends of one run the later counts, and within a second the failure.
  const rank = ({ at, result }: Ending) => at + Number(result === 'failed')
  for (const ending of jobs.flatMap((job) => job.endings).sort((a, b) => rank(a) - rank(b))) {
    endings.set(`${ending.node} ${ending.id}`, ending)
  }
  const seen = new Set<string>()
  return jobs.map((job) =>
    job.runs.flatMap((started) => {
      const key = `${started.run.node} ${started.run.id}`
      if (seen.has(key)) return []
      seen.add(key)
      const ending = endings.get(key)
      if (!ending) return started
      return {
        run: { ...started.run, result: ending.result, finishedAt: ending.at },
        trees: [...started.trees, ending.tree],
        atTip: started.atTip || ending.atTip,
      }
    }),
  )
}
