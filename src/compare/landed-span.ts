import type { Git } from '../git/git'
import { readSeries, type SeriesCommit } from '../git/series'
import { currentRevision, type Patch } from '../model/cobs/patch'
import type { Origin } from './origin'
import type { Span } from './scratch'

/** What a merged patch changed in its target. */
export interface Landed extends Span {
  /** The commits that make that change, parents first. */
  commits: SeriesCommit[]
}

export interface LandedSources {
  storage: Git
  patches: readonly Patch[]
  /** The head of the patch's target. */
  target: string
  originsOf: (commit: string) => Promise<Origin[]>
}

/** Where the other merged patches end. */
function otherEnds({ patches }: LandedSources, patch: Patch): Set<string> {
  const others = patches.filter(({ id, status }) => id !== patch.id && status === 'merged')
  const ends = others.flatMap((other) =>
    other.revisions.filter((one) => one.author === other.author || one === currentRevision(other)),
  )
  return new Set(ends.map(({ head }) => head).filter((head) => head !== currentRevision(patch).head))
}

/** The merged revision, without the merged patches that it lies on, which its claimed base may hide. */
async function ownPart(sources: LandedSources, patch: Patch): Promise<Landed> {
  const [{ storage }, { base, head }, ends] = [sources, currentRevision(patch), otherEnds(sources, patch)]
  const commits = await readSeries(storage, base, head)
  const [line, byId] = [[] as string[], new Map(commits.map((commit) => [commit.id, commit]))]
  for (let at = byId.get(head); (at = byId.get(at?.parents[0] ?? ''));) line.push(at.id)
  const cut = line.find((id) => ends.has(id))
  return cut === undefined
    ? { base, head, commits }
    : { base: cut, head, commits: await readSeries(storage, cut, head) }
}

/** The merge commit that brought this patch and no other. It holds the answers to its conflicts. */
async function mergeCommitOf(sources: LandedSources, patch: Patch): Promise<Landed | undefined> {
  const [{ storage, target }, tip, ends] = [sources, currentRevision(patch).head, otherEnds(sources, patch)]
  const rows = await storage.lines(['rev-list', '--parents', '--merges', '--ancestry-path', `${tip}..${target}`])
  const [head, base] = rows.map((row) => row.split(' ')).findLast(([, , merged]) => merged === tip) ?? []
  if (head === undefined || base === undefined) return undefined
  const commits = await readSeries(storage, base, tip)
  // A `git pull` after a fast-forward makes such a merge too, and brings more than the patch.
  const isAlone = commits.length > 0 && !commits.some(({ id }) => ends.has(id) || id === currentRevision(patch).base)
  return isAlone ? { base, head, commits } : undefined
}

/** The squash, or the rebased commits, that end at the recorded commit, if they are this patch's and all of it. */
async function copiesAt(sources: LandedSources, patch: Patch, own: Landed, head: string): Promise<Landed | undefined> {
  const { storage, originsOf } = sources
  const wanted = own.commits.filter(({ parents }) => parents.length === 1).length
  const line = await storage.lines(['rev-list', '--first-parent', `-${wanted + 1}`, head, '--'])
  const upTo = async (base: string | undefined) =>
    base === undefined ? undefined : { base, head, commits: await readSeries(storage, base, head) }
  const origins = await originsOf(head)
  const origin = origins.find((one) => one.patch.id === patch.id)
  const isShared = origins.some((one) => one !== origin && one.as === 'squash' && one.patch.status === 'merged')
  if (!origin || isShared) return undefined
  if (origin.as === 'squash' || wanted === 1) return upTo(line[1])
  const copies = await upTo(line[wanted])
  const isWhole = own.commits
    .filter(({ parents }) => parents.length === 1)
    .every(({ subject }, index) => copies?.commits[index]?.subject === subject)
  return isWhole ? copies : undefined
}

/**
 * Where it can be told, this is what landed, with any conflicts as they were resolved. It is the merged revision itself
 * where that landed as it was, or in one commit with other patches.
 */
export async function landedSpan(sources: LandedSources, patch: Patch): Promise<Landed> {
  const { storage, target } = sources
  const own = await ownPart(sources, patch)
  if (await storage.isAncestor(own.head, target)) return (await mergeCommitOf(sources, patch)) ?? own
  const recorded = patch.merges.find(({ revision }) => revision === patch.mergedRevision)?.commit
  return (recorded === undefined ? undefined : await copiesAt(sources, patch, own, recorded)) ?? own
}
