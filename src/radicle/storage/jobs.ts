import pLimit from 'p-limit'
import type { Git } from '../../git/git'
import { withObjects, type ReadObject } from '../../git/objects'
import type { CommitJobs, Run } from '../../model/ci/ci'
import { append } from '../../model/grouping'
import { limits } from '../../model/limits'
import { isFuture } from '../../model/time'
import { pace } from '../../system/pace'
import { CopiedEntries } from './copied-entries'
import { endedRuns, readJob, type SignedRun } from './job'
import type { Tips } from './signed-refs'

/** Enough to keep git busy, and few enough that each answer is handled in a moment. */
const readsAtOnce = 100

/** The CI jobs of one repository. Finding a job's commit is cheap; verifying it waits until someone asks. */
export class Jobs {
  /** Jobs whose commit cannot be told. */
  readonly unplaced = new Set<string>()
  private readonly placed = new Map<string, { commit: string; at: number }>()
  private readonly byCommit = new Map<string, string[]>()
  private readonly copies: CopiedEntries

  constructor(
    private readonly storage: Git,
    private readonly tips: ReadonlyMap<string, Tips>,
  ) {
    this.copies = new CopiedEntries(storage, tips)
  }

  has(commit: string): boolean {
    return this.byCommit.get(commit)?.some((id) => this.tips.has(id)) ?? false
  }

  commitOf(shortId: string): string | undefined {
    return [...this.placed].find(([id]) => id.startsWith(shortId) && this.tips.has(id))?.[1].commit
  }

  /** The commits with a job, the most recently requested first. */
  recentCommits(): string[] {
    const jobs = [...this.placed].filter(([id]) => this.tips.has(id)).map(([, job]) => job)
    return [...new Set(jobs.sort((a, b) => b.at - a.at).map((job) => job.commit))]
  }

  /** Takes note of changed jobs, and gives the commits they are about. */
  async index(changed: readonly string[]): Promise<Set<string>> {
    if (changed.length > 0) this.copies.forget()
    await this.place(changed.filter((id) => !this.placed.has(id)))
    return new Set(changed.flatMap((id) => this.placed.get(id)?.commit ?? []))
  }

  async read(commits: readonly string[]): Promise<Map<string, CommitJobs>> {
    return withObjects(this.storage, limits.entryBytes, async (read) => {
      const limit = pLimit(readsAtOnce)
      return new Map(await limit.map(commits, async (commit) => [commit, await this.readCommit(read, commit)] as const))
    })
  }

  private async place(ids: readonly string[]): Promise<void> {
    for (const id of ids) this.unplaced.delete(id)
    const present = ids.filter((id) => this.tips.has(id))
    if (present.length === 0) return
    const format = '--format=%ct %(trailers:key=Rad-Related,valueonly,separator=%x20,unfold)'
    const list = ['rev-list', '--no-walk=unsorted', '--ignore-missing', format, '--stdin']
    const output = await this.storage.text(list, { input: `${present.join('\n')}\n` })
    const pause = pace()
    for (const [, id = '', seconds, commit = ''] of output.matchAll(
      /(?:^|\n)commit (\w{40})\n(\d*) ([0-9a-f]{40})\b/g,
    )) {
      const at = Number(seconds) * 1000
      this.placed.set(id, { commit, at: isFuture(at, Date.now()) ? 0 : at })
      append(this.byCommit, commit, id)
      await pause()
    }
    for (const id of present) if (!this.placed.has(id)) this.unplaced.add(id)
  }

  private async readCommit(read: ReadObject, commit: string): Promise<CommitJobs> {
    const ids = this.byCommit.get(commit) ?? []
    const jobs = await Promise.all(ids.map((id) => readJob(read, id, commit, this.tips.get(id) ?? new Map())))
    const runs = (await Promise.all(endedRuns(jobs).map((ofJob) => this.copies.without(ofJob)))).flatMap(inOrder)
    runs.sort((a, b) => a.order - b.order)
    return { runs: runs.map(({ run }) => run), problems: jobs.flatMap((job) => job.problems) }
  }
}

/** Jobs interleave by time, but within one a node's own order stands even if its clock went back. */
function inOrder(runs: readonly SignedRun[]): { run: Run; order: number }[] {
  const latest = new Map<string, number>()
  return runs.map(({ run }) => {
    // Of two started in the same second, the one that is not a pass counts as the later.
    const order = Math.max(latest.get(run.node) ?? 0, run.startedAt + (run.result === 'passed' ? 0 : 1))
    latest.set(run.node, order)
    return { run, order }
  })
}
