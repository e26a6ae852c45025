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

/** Whether the revision's head is the one that its author last gave, or that was merged. */
function isCurrent({ patch, revision }: Holder): boolean {
  return [latestRevision(patch).head, currentRevision(patch).head].includes(revision.head)
}

/** Children come before their parents. */
async function readGraph(git: Git, heads: Iterable<string>, target: string): Promise<Graph> {
  const input = `${[...heads, `^${target}`].join('\n')}\n`
  const rows = await git.lines(['rev-list', '--parents', '--topo-order', '--ignore-missing', '--stdin'], { input })
  return new Map(rows.map((row) => [row.slice(0, 40), row.split(' ').slice(1)]))
}

async function absentOf(git: Git, commits: readonly string[]): Promise<string[]> {
  if (commits.length === 0) return []
  const rows = await git.lines(['cat-file', '--batch-check'], { input: `${commits.join('\n')}\n` })
  return rows.flatMap((row) => (row.endsWith(' missing') ? row.slice(0, 40) : []))
}

function mergeOf({ status, merges, mergedRevision }: Patch): string | undefined {
  return status === 'merged' ? merges.find(({ revision }) => revision === mergedRevision)?.commit : undefined
}

function lazily<T>(make: () => T): () => T {
  let value: T | undefined
  return () => (value ??= make())
}

/** How patches lie on each other, going by the commits that a target branch lacks and not by what they claim. */
export class Stacks {
  private readonly holders: Holder[]
  private readonly byHead = new Map<string, Holder[]>()
  private readonly onOutdated = new Set<string>()

  private constructor(
    /** The head of the target branch. */
    readonly target: string,
    private readonly graph: Graph,
    private readonly present: ReadonlySet<string>,
    private readonly patches: readonly Patch[],
  ) {
    this.holders = patches
      .flatMap((patch) => revisionsThatCount(patch).map((revision) => ({ patch, revision })))
      .filter(({ revision }) => graph.has(revision.head))
    const outdated = new Set<string>()
    for (const holder of this.holders) {
      const { head } = holder.revision
      this.byHead.set(head, [...this.endingAt(head), holder])
      if (holder.patch.status === 'merged' || head !== latestRevision(holder.patch).head) outdated.add(head)
    }
    for (const [commit, parents] of [...graph].reverse())
      if (parents.some((parent) => outdated.has(parent) || this.onOutdated.has(parent))) this.onOutdated.add(commit)
  }

  static async read(
    diffs: Pick<Diffs, 'storage' | 'remember'>,
    patches: readonly Patch[],
    target: string,
  ): Promise<Stacks> {
    const { storage } = diffs
    const named = patches.flatMap((patch) => [...patch.revisions.map(({ head }) => head), mergeOf(patch) ?? []].flat())
    const heads = [...new Set(named)].sort()
    // A revision can arrive before its commits do.
    const absent = await absentOf(
      storage,
      await diffs.remember(`absent ${hashOf(heads)}`, () => absentOf(storage, heads)),
    )
    const graph = await diffs.remember(`graph ${target} ${hashOf(heads, absent)}`, () =>
      readGraph(storage, heads, target),
    )
    return new Stacks(target, graph, new Set(heads.filter((head) => !absent.includes(head))), patches)
  }

  endingAt(commit: string): Holder[] {
    return this.byHead.get(commit) ?? []
  }

  parentsOf(commit: string): readonly string[] {
    return this.graph.get(commit) ?? []
  }

  /** Whether a commit of some revision is one that the target lacks. */
  lacks(commit: string): boolean {
    return this.graph.has(commit)
  }

  /** Whether the head of a revision was on this device when the stacks were read. */
  hasArrived(head: string): boolean {
    return this.present.has(head)
  }

  /** Whether a patch is merged, as a commit that the target holds. */
  isMerged(patch: Patch): boolean {
    const commit = mergeOf(patch)
    return commit !== undefined && this.hasArrived(commit) && !this.graph.has(commit)
  }

  /** Whether a revision that is merged or superseded ends anywhere beneath this commit. */
  liesOnOutdated(commit: string): boolean {
    return this.onOutdated.has(commit)
  }

  /** The heads and their ancestors that the target lacks, nearest first. */
  reach(...heads: string[]): Set<string> {
    return new Set(this.walk(heads))
  }

  /** The commits of `head` that neither the target nor `cuts` have, parents first. It does not go past those `taken`. */
  between(cuts: readonly string[], head: string, taken?: ReadonlySet<string>): string[] {
    const done = this.reach(...cuts)
    const isLeft = (commit: string) => this.graph.has(commit) && !done.has(commit) && !taken?.has(commit)
    const commits: string[] = []
    const path = [head].filter(isLeft)
    for (let commit; (commit = path.at(-1));) {
      const parent = this.parentsOf(commit).find(isLeft)
      if (parent === undefined) {
        done.add(commit)
        commits.push(commit)
        path.pop()
      } else path.push(parent)
    }
    return commits
  }

  /** The nearest patch beneath this revision that fits. It looks no further, so a row of a tall stack stays cheap. */
  nearestBeneath(patch: Patch, revision: Revision, fits: (lower: Patch) => boolean): Patch | undefined {
    for (const lower of this.revisionsBeneath(patch, revision)) if (fits(lower.patch)) return lower.patch
    return undefined
  }

  /** The other patches that end beneath this revision's head, highest first, each with the revision that it is built on. */
  beneath(patch: Patch, revision: Revision): Holder[] {
    const byPatch = new Map<string, Holder[]>()
    for (const lower of this.revisionsBeneath(patch, revision))
      byPatch.set(lower.patch.id, [...(byPatch.get(lower.patch.id) ?? []), lower])
    if (byPatch.size === 0) return []
    const height = new Map(this.between([], revision.head).map((commit, index) => [commit, index]))
    const byHeight = (a: Holder, b: Holder) => (height.get(b.revision.head) ?? 0) - (height.get(a.revision.head) ?? 0)
    const underBase = this.reach(revision.base)
    const builtOn = (held: Holder[]) => {
      const latest = held.find((lower) => isCurrent(lower))
      // What lies above the claimed base was reviewed as this patch's own, unless another patch stands for it now.
      const claimed = held.sort(byHeight).find((lower) => underBase.has(lower.revision.head))
      if (!latest || !claimed || claimed === latest) return latest ?? claimed ?? held[0] ?? []
      return this.reach(claimed.revision.head).has(latest.revision.head) ? claimed : latest
    }
    return [...byPatch.values()].flatMap(builtOn).sort(byHeight)
  }

  /** The open patches that lie on this one. */
  above(patch: Patch): Patch[] {
    return this.patches.filter(
      (other) => isActive(other) && this.nearestBeneath(other, currentRevision(other), ({ id }) => id === patch.id),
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

  private *walk(heads: readonly string[]): Generator<string> {
    const found = new Set(heads.filter((head) => this.graph.has(head)))
    for (const commit of found) {
      yield commit
      for (const parent of this.parentsOf(commit)) if (this.graph.has(parent)) found.add(parent)
    }
  }

  /** Every revision of another patch that this one can be said to lie on, nearest first. */
  private *revisionsBeneath(patch: Patch, { head, base }: Revision): Generator<Holder> {
    const [underBase, commits] = [lazily(() => this.reach(base)), lazily(() => this.reach(head))]
    for (const commit of this.walk(this.parentsOf(head))) {
      const others = this.endingAt(commit).filter((holder) => holder.patch.id !== patch.id)
      for (const holder of others.toReversed()) {
        // A patch that was split keeps an old revision that ends in the midst of the other's own commits.
        const givenUp = () => !underBase().has(commit) && commits().has(latestRevision(holder.patch).head)
        if (isCurrent(holder) || (!givenUp() && this.hadFirst(holder, others, patch))) yield holder
      }
    }
  }

  /**
   * Anyone can open a patch on somebody else's commit and then revise it. That must not put their work in that commit's
   * place, so a superseded revision of another author counts only if it had the commit first.
   */
  private hadFirst({ patch: lower, revision }: Holder, rivals: readonly Holder[], upper: Patch): boolean {
    if (lower.author === upper.author) return true
    const own = upper.revisions.find(({ head }) => this.reach(head).has(revision.head))
    const isBeaten = rivals.some((rival) => rival.patch.author === upper.author || rival.revision.at < revision.at)
    return !isBeaten && (!own || this.reach(own.base).has(revision.head) || revision.at <= own.at)
  }
}
