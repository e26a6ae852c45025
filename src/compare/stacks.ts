import type { Git } from '../git/git'
import { currentRevision, isActive, latestRevision, reviewers, type Patch, type Revision } from '../model/cobs/patch'
import type { Neighbour } from '../model/merging/landing'
import { hashOf } from '../system/files'
import type { Diffs } from './diffs'

/** A revision of a patch. */
export interface Holder {
  patch: Patch
  revision: Revision
}

/** Parents, by commit. */
type Graph = ReadonlyMap<string, readonly string[]>

export function neighbourOf(patch: Patch): Neighbour {
  const { id, title, status } = patch
  const judged = patch.revisions.findLast(({ reviews }) => reviews.some(({ verdict }) => verdict))
  return { id, title, status, rejected: judged !== undefined && reviewers(judged, 'reject').length > 0 }
}

/** Anyone can add a revision to any patch, so only its author's count, and what was merged; none made after that. */
function revisionsThatCount(patch: Patch): Revision[] {
  const last = patch.status === 'merged' ? patch.revisions.indexOf(currentRevision(patch)) : Infinity
  return patch.revisions.filter(
    ({ id, author }, index) =>
      index <= last && (author === patch.author || patch.merges.some(({ revision }) => revision === id)),
  )
}

async function readGraph(git: Git, heads: Iterable<string>, target: string): Promise<Graph> {
  const input = `${[...heads, `^${target}`].join('\n')}\n`
  const rows = await git.lines(['rev-list', '--parents', '--ignore-missing', '--stdin'], { input })
  return new Map(rows.map((row) => [row.slice(0, 40), row.split(' ').slice(1)]))
}

/** How patches lie on each other, going by the commits that a target branch lacks and not by what they claim. */
export class Stacks {
  private readonly holders: Holder[]
  private readonly byHead = new Map<string, Holder[]>()

  private constructor(
    private readonly graph: Graph,
    private readonly patches: readonly Patch[],
  ) {
    this.holders = patches
      .flatMap((patch) => revisionsThatCount(patch).map((revision) => ({ patch, revision })))
      .filter(({ revision }) => graph.has(revision.head))
    for (const holder of this.holders)
      this.byHead.set(holder.revision.head, [...this.endingAt(holder.revision.head), holder])
  }

  static async read(diffs: Diffs, patches: readonly Patch[], target: string): Promise<Stacks> {
    const heads = [...new Set(patches.flatMap(({ revisions }) => revisions.map(({ head }) => head)))].sort()
    const graph = await diffs.remember(`graph ${target} ${hashOf(heads)}`, () =>
      readGraph(diffs.storage, heads, target),
    )
    return new Stacks(graph, patches)
  }

  endingAt(commit: string): Holder[] {
    return this.byHead.get(commit) ?? []
  }

  /** `head` and its ancestors that the target lacks, nearest first. */
  reach(head: string): Set<string> {
    const found = new Set(this.graph.has(head) ? [head] : [])
    for (const commit of found)
      for (const parent of this.graph.get(commit) ?? []) if (this.graph.has(parent)) found.add(parent)
    return found
  }

  /** The other patches that end beneath this revision's head, nearest first, each with the revision that does. */
  beneath(patch: Patch, { head, base }: Revision): Holder[] {
    const found = new Map<string, Holder>()
    const underBase = this.reach(base)
    const commits = this.reach(head)
    for (const commit of [...commits].slice(1)) {
      for (const holder of this.endingAt(commit).toReversed()) {
        // A patch that was split keeps an old revision that ends in the midst of the other's own commits.
        const givenUp =
          !underBase.has(commit) &&
          commit !== latestRevision(holder.patch).head &&
          commits.has(latestRevision(holder.patch).head)
        if (holder.patch.id !== patch.id && !found.has(holder.patch.id) && !givenUp) found.set(holder.patch.id, holder)
      }
    }
    return [...found.values()]
  }

  /** Heads of patches beneath that have been merged as other commits, nearest first, each with its merge's commit. */
  mergedBeneath(patch: Patch, revision: Revision): { head: string; commit: string }[] {
    const underBase = this.reach(revision.base)
    return this.beneath(patch, revision).flatMap(({ patch: lower, revision: held }) => {
      const merge = lower.status === 'merged' && lower.merges.find(({ revision: id }) => id === lower.mergedRevision)
      // An earlier revision can hold commits that were never merged, and that this patch claims as its own.
      const landed = underBase.has(held.head) || [latestRevision(lower), currentRevision(lower)].includes(held)
      return merge && landed ? { head: held.head, commit: merge.commit } : []
    })
  }

  /** The open patches that lie on this one. */
  above(patch: Patch): Patch[] {
    return this.patches.filter(
      (other) =>
        isActive(other) && this.beneath(other, currentRevision(other)).some((lower) => lower.patch.id === patch.id),
    )
  }

  /** Which of a revision's commits are another patch's: one that ends beneath it, or that had the commit first. */
  owners(patch: Patch, revision: Revision): Map<string, Holder> {
    const commits = this.reach(revision.head)
    const owners = new Map<string, Holder>()
    const since = Math.min(...patch.revisions.map(({ at }) => at))
    const underBase = this.reach(revision.base)
    for (const holder of this.holders.filter((other) => other.patch.id !== patch.id)) {
      const theirs = this.reach(holder.revision.head)
      if (theirs.has(revision.head) && holder.revision.head !== revision.head) continue
      for (const commit of theirs) {
        const earlier = holder.revision.at < since || underBase.has(commit)
        if (earlier && commits.has(commit) && !owners.has(commit)) owners.set(commit, holder)
      }
    }
    for (const holder of this.beneath(patch, revision))
      for (const commit of this.reach(holder.revision.head)) owners.set(commit, holder)
    return owners
  }
}
