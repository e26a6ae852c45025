import { computed, type Ref } from '@vue/reactivity'
import { ciLoading, judge, type Ci, type CiObstacle } from '../model/ci/ci'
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

  constructor(private readonly sources: CiSources) {}

  /** Name the patch for a commit inside one, since a commit alone tells its patch only when it is a head. */
  of(commit: string, patch?: Patch): Ci {
    const { node, project } = this.sources
    const fault = this.sources.fault.value
    const jobs = fault === undefined ? this.sources.jobs.of(commit) : { runs: [], problems: [{ reason: fault }] }
    // Until it is known who is trusted, a stranger's result could pass for the answer.
    const trustKnown = fault !== undefined || (project.value && node.peers.value)
    if (!jobs || !trustKnown) return ciLoading
    const running = jobs.runs.some((run) => run.result === undefined)
    const { stalledAfterMs } = this.sources.settings()
    const patches = patch ? [patch] : jobs.runs.length > 0 ? (this.byHead.value.get(commit) ?? []) : []
    const authors = new Set(patches.flatMap((found) => authorsOf(found, commit)))
    return judge(jobs, {
      trusted: this.trusted.value,
      authors,
      stalledAfterMs,
      now: running ? this.sources.now() : Date.now(),
    })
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
}
