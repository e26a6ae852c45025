import { isActive, latestRevision, type Patch, type Revision } from '../model/cobs/patch'
import { whole, type Part } from './reference'
import type { Holder, Stacks } from './stacks'

/** One patch's share of a merge. */
export interface Layer extends Holder {
  /** Its own commits, parents first. */
  commits: string[]
  /** Its earlier revision that a patch above was built on, when it has moved on since. */
  builtOn?: Revision | undefined
}

/** What merging a revision lands: the latest revision of each open patch beneath it, and then its own change. */
export interface Stacking {
  /** Lowest first. The last is the revision itself. */
  layers: Layer[]
  /** The same, as the fewest heads that hold it. */
  parts: Part[]
}

/** `head`, without the changes up to `cuts`. */
export function partOf(stacks: Stacks, head: string, cuts: readonly string[]): Part {
  if (cuts.length === 0) return whole(head)
  const covered = stacks.reach(...cuts.flatMap((cut) => stacks.parentsOf(cut)))
  const highest = [...new Set(cuts)].filter((cut) => !covered.has(cut))
  const own = stacks.between(highest, head)
  const isStraight = own.every(
    (commit, index) => stacks.parentsOf(commit).join() === (own[index - 1] ?? highest.join()),
  )
  return { head, cuts: highest, isStraight: isStraight && highest.length === 1 }
}

/** `landsWith` tells the open patches that go into the same branch. The commits of any other count as this patch's. */
export function stackingOf(stacks: Stacks, top: Holder, landsWith: (patch: Patch) => boolean): Stacking {
  const found = new Map<string, Omit<Layer, 'commits'> & { cuts: string[] }>()
  const seen = new Set([top.patch.id])
  const visit = ({ patch, revision }: Holder, builtOn?: Revision) => {
    const cuts: string[] = []
    for (const lower of stacks.beneath(patch, revision).reverse()) {
      if (stacks.isMerged(lower.patch)) cuts.push(lower.revision.head)
      if (!isActive(lower.patch) || !landsWith(lower.patch)) continue
      const latest = { patch: lower.patch, revision: latestRevision(lower.patch) }
      const hasMoved = latest.revision.head !== lower.revision.head
      const known = found.get(lower.patch.id)
      if (hasMoved && lower.patch.id !== top.patch.id) cuts.push(lower.revision.head)
      if (hasMoved && known) known.builtOn ??= lower.revision
      if (seen.has(lower.patch.id)) continue
      seen.add(lower.patch.id)
      if (hasMoved) visit(latest, lower.revision)
      else {
        const held = cuts.length > 0 ? stacks.reach(latest.revision.head) : undefined
        found.set(lower.patch.id, { ...latest, cuts: cuts.filter((cut) => held?.has(cut)) })
      }
    }
    found.set(patch.id, { patch, revision, builtOn, cuts })
  }
  visit(top)

  const taken = new Set<string>()
  const layers = [...found.values()].map(({ cuts, ...layer }) => {
    const commits = stacks.between(cuts, layer.revision.head, taken)
    for (const commit of commits) taken.add(commit)
    return { ...layer, commits }
  })
  const covered = new Set<string>()
  const parts: Part[] = []
  for (const { revision, cuts } of [...found.values()].reverse()) {
    if (covered.has(revision.head)) continue
    parts.unshift(partOf(stacks, revision.head, cuts))
    for (const commit of stacks.between(cuts, revision.head)) covered.add(commit)
  }
  return { layers, parts }
}

/** The parts alone, at no cost where nothing beneath has been merged or has moved on. */
export function partsOf(stacks: Stacks, top: Holder, landsWith: (patch: Patch) => boolean): Part[] {
  const { head } = top.revision
  return stacks.liesOnOutdated(head) ? stackingOf(stacks, top, landsWith).parts : [whole(head)]
}
