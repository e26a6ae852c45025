import { computed, type Ref } from '@vue/reactivity'
import { ciLoading, judge, type Ci, type CiObstacle, type Run } from '../model/ci/ci'
import { reportedRuns } from '../model/ci/reports'
import { currentRevision, isActive, type Patch } from '../model/cobs/patch'
import { append } from '../model/grouping'
import type { Seeding } from '../radicle/policy'
import type { Project } from '../radicle/project'
import type { CiStore } from './ci-store'
import type { LocalNode } from './local-node'

export interface CiSettings {
  trustedNodes: readonly string[]
  stalledAfterMs: number
}

export interface CiSources {
  nid: string
  jobs: CiStore
  patches: Ref<readonly Patch[]>
  node: Pick<LocalNode, 'peers' | 'running'>
  project: Ref<Project | undefined>
  seeding: Ref<Seeding | undefined>
  /** Why storage could not be read. */
  fault: Ref<string | undefined>
  isUnannounced(): boolean
  now(): number
  settings(): CiSettings
}

function authorsOf({ author, revisions }: Patch, commit: string): string[] {
  // Only the first to propose a commit wrote it: a delegate who merges or repeats it does not become its author.
  const proposed = revisions.find(({ head }) => head === commit)
  return [author, ...(proposed ? [proposed] : revisions).map((revision) => revision.author)]
}

/** What CI says about the commits of one repository, given whom the user trusts. */
export class CiVerdicts {
  readonly trusted = computed(() => {
    const { nid, node, project } = this.sources
    const followed = (node.peers.value ?? []).filter((peer) => !peer.blocked).map((peer) => peer.nid)
    return new Set([nid, ...(project.value?.delegates ?? []), ...followed, ...this.sources.settings().trustedNodes])
  })

  /** False once it is known that no open patch has a result. */
  readonly hasAny = computed(() =>
    this.sources.patches.value.some((patch) => isActive(patch) && this.ofPatch(patch).state !== 'none'),
  )

  /** The patches that each commit is the head of a revision of. */
  private readonly byHead = computed(() => {
    const patches = new Map<string, Patch[]>()
    for (const patch of this.sources.patches.value) {
      for (const { head } of patch.revisions) append(patches, head, patch)
    }
    return patches
  })

  private readonly reports = new WeakMap<Patch, Run[]>()

  /** The runs that comments report, the newest first. */
  readonly reported = computed(() =>
    this.sources.patches.value.flatMap((patch) => this.reportsOn(patch)).sort((a, b) => b.startedAt - a.startedAt),
  )

  /** Stays the same while patches change, so that only a repository with such comments pays for looking at them. */
  private readonly hasReports = computed(() => this.reported.value.length > 0)

  constructor(private readonly sources: CiSources) {}

  /** Name the patch for a commit inside one, since a commit alone tells its patch only when it is a head. */
  of(commit: string, patch?: Patch): Ci {
    const { node, project } = this.sources
    const fault = this.sources.fault.value
    const jobs = fault === undefined ? this.sources.jobs.of(commit) : { runs: [], problems: [{ reason: fault }] }
    // Until it is known who is trusted, a stranger's result could pass for the answer.
    const trustKnown = fault !== undefined || (project.value && node.peers.value)
    if (!jobs || !trustKnown) return ciLoading
    const { stalledAfterMs } = this.sources.settings()
    const mayHaveRuns = () => jobs.runs.length > 0 || this.hasReports.value
    const patches = patch ? [patch] : mayHaveRuns() ? (this.byHead.value.get(commit) ?? []) : []
    const reported = patches.flatMap((found) => this.reportsOn(found)).filter((run) => run.commit === commit)
    const runs = [...jobs.runs, ...reported]
    const running = runs.some((run) => run.result === undefined)
    const authors = new Set(patches.flatMap((found) => authorsOf(found, commit)))
    return judge(
      { ...jobs, runs },
      {
        trusted: this.trusted.value,
        authors,
        stalledAfterMs,
        now: running ? this.sources.now() : Date.now(),
      },
    )
  }

  ofPatch(patch: Patch): Ci {
    return this.of(currentRevision(patch).head, patch)
  }

  /** Why no CI result can arrive for something by `author`, where the user can mend it. */
  obstacle(author?: string): CiObstacle | undefined {
    const { nid, node, seeding } = this.sources
    if (node.running.value === false) return 'stopped'
    if (seeding.value === 'unseeded') return 'unseeded'
    if (author === nid && this.sources.isUnannounced()) return 'unannounced'
    return seeding.value === 'followed' ? 'scope' : undefined
  }

  private reportsOn(patch: Patch): Run[] {
    const runs = this.reports.get(patch) ?? reportedRuns(patch)
    this.reports.set(patch, runs)
    return runs
  }
}
