import type { Branch } from '../git/branches'
import type { Git } from '../git/git'
import { readCommits, type SeriesCommit } from '../git/series'
import { isActive, latestRevision, type Patch } from '../model/cobs/patch'
import type { Stacks } from './stacks'

/** A working copy's branches, and the patches for one target branch. */
export interface LocalGround {
  /** Reads the commits of storage and of the working copy. */
  joint: Git
  stacks: Stacks
  branches: readonly Branch[]
  /** The person's own patches that are open or drafts. */
  own: readonly Patch[]
}

/** A patch beneath a local branch. */
export interface LowerPatch {
  patch: Patch
  /** The branch's last commit that is the patch's. */
  end: string
  /** Whether that is the head of its latest revision, of an earlier one, or has not been pushed. */
  state: 'latest' | 'earlier' | 'unpushed'
}

const byDate = (a: SeriesCommit, b: SeriesCommit) =>
  a.author.date === b.author.date && a.author.email === b.author.email
const bySubject = (a: SeriesCommit, b: SeriesCommit) => a.subject === b.subject

/** What an amend, a rebase or a rewording leaves of a commit, the surest first. */
const likenesses: readonly ((a: SeriesCommit, b: SeriesCommit) => boolean)[] = [
  (a, b) => a.id === b.id,
  (a, b) => bySubject(a, b) && byDate(a, b),
  bySubject,
  byDate,
]

/** Where each patch of `top`'s published stack ends in `series`, although git has rewritten its commits. */
async function recognisedEnds({ joint, stacks }: LocalGround, series: readonly SeriesCommit[], top: Patch) {
  const revision = latestRevision(top)
  const layers = [...stacks.beneath(top, revision).reverse(), { patch: top, revision }]
  const ends = new Map<Patch, number>()
  if (layers.length === 1) return ends
  const owners = new Map<string, Patch>()
  for (const layer of layers)
    for (const id of stacks.reach(layer.revision.head)) if (!owners.has(id)) owners.set(id, layer.patch)
  const published = [...(await readCommits(joint, [...owners.keys()])).values()]
  const unmatched = [...owners.values()]
  let last: Patch | undefined
  for (const [index, commit] of series.entries()) {
    const like = likenesses.map((isLike) => published.filter((one) => isLike(one, commit))).find(({ length }) => length)
    const [only, rival] = new Set(like?.map(({ id }) => owners.get(id)))
    if (only === top && !rival) break
    // A commit that is not recognised stands for one that the patch before it still lacks.
    const owner = only && !rival ? only : last && unmatched.includes(last) ? last : undefined
    if (!owner) continue
    if (unmatched.includes(owner)) unmatched.splice(unmatched.indexOf(owner), 1)
    ends.set((last = owner), index)
  }
  return ends
}

/** The patches whose commits lie beneath the last of `series`, lowest first. `top` is the patch that it is for. */
export async function lowerPatches(
  ground: LocalGround,
  series: readonly SeriesCommit[],
  top: Patch | undefined,
): Promise<LowerPatch[]> {
  const { stacks, branches, own } = ground
  const known = new Set(top && stacks.beneath(top, latestRevision(top)).map(({ patch }) => patch))
  const recognised = top && (await recognisedEnds(ground, series, top))
  const ends = new Map<Patch, number>()
  for (const [index, { id }] of series.slice(0, -1).entries()) {
    for (const { patch } of stacks.endingAt(id))
      if (known.has(patch) || (isActive(patch) && latestRevision(patch).head === id) || (!top && own.includes(patch)))
        ends.set(patch, index)
    const here = branches.filter(({ tip }) => tip === id).map(({ patch }) => patch)
    for (const patch of own) if (here.includes(patch.id) || recognised?.get(patch) === index) ends.set(patch, index)
  }
  return [...ends]
    .filter(([patch]) => patch.id !== top?.id)
    .sort((a, b) => a[1] - b[1])
    .map(([patch, index]) => {
      const end = series[index]?.id ?? ''
      const isPushed = patch.revisions.some(({ head }) => head === end)
      return { patch, end, state: latestRevision(patch).head === end ? 'latest' : isPushed ? 'earlier' : 'unpushed' }
    })
}
