import { differingPaths } from '../git/changes'
import { withObjects } from '../git/objects'
import { readCommits, type SeriesCommit } from '../git/series'
import { limits } from '../model/limits'
import { carriedWork } from './carried-work'
import { ownName } from './gate'
import { lookalikesOf, type Lookalikes } from './lookalikes'
import { referenceOf, type Part } from './reference'
import { replay, unfolded } from './replay'
import type { Stacks } from './stacks'
import type { Trial, Trials } from './trial-merge'

/** How a revision stands to its target. One that has landed does not conflict. */
export type Prospect =
  | { type: 'merges' | 'conflicts' }
  | {
      type: 'landed'
      /** The target's equals of its commits, where it has one of each. */
      equals: string[]
      /** Whether the target has changed that code again. */
      changedSince: boolean
    }

const conflictRegion = /^<{7,} [0-9a-f]{40}.*\r?\n([^]*?)^={7,}\r?\n[^]*?^>{7,} [0-9a-f]{40}.*\r?\n/gm

/** Whether a merge that conflicts also changes something cleanly, in another file or between a file's conflicts. */
async function addsBesideConflicts({ scratch }: Trials, onto: string, { tree, conflicts }: Trial): Promise<boolean> {
  const changed = await differingPaths(scratch, onto, tree)
  const conflicting = new Set(conflicts.map(ownName))
  if (changed.some((path) => !conflicting.has(ownName(path)) || /[\r\n]/.test(path))) return true
  return withObjects(scratch, limits.diffFileBytes, async (read) => {
    for (const path of changed) {
      const textIn = async (side: string) => (await read(`${side}:${path}`))?.data?.toString('latin1') ?? ''
      const [before, merged] = await Promise.all([textIn(onto), textIn(tree)])
      const kept = merged.replace(conflictRegion, '$1')
      if (kept !== merged && kept.trimEnd() !== before.trimEnd()) return true
    }
    return false
  })
}

/** The first candidate that is just what picking the commit onto that candidate's parent gives. */
async function equalAmong(trials: Trials, commit: SeriesCommit, candidates: readonly SeriesCommit[]) {
  for (const { id, tree, parents } of candidates) {
    const picked = parents[0] && (await replay(trials, unfolded([commit]), parents[0], new Map()))
    if (picked && !picked.conflict && picked.tree === tree && !(await trials.scratch.isAncestor(id, commit.id)))
      return id
  }
  return undefined
}

async function prospectOf(
  trials: Trials,
  onto: string,
  trial: Trial,
  ids: readonly string[],
  lookalikes: ReadonlyMap<string, Lookalikes>,
): Promise<Prospect> {
  const all = ids.flatMap((id) => lookalikes.get(id) ?? [])
  const changing = all.filter(({ isEmpty }) => !isEmpty)
  // Where no commit changes a file, the commits themselves are what the patch adds.
  const telling = changing.length > 0 ? changing : all
  const hasEach = telling.every(({ commits }) => commits.length > 0)
  if (trial.conflicts.length === 0) {
    if (changing.length === 0 && !hasEach) return { type: 'merges' }
    const equals = hasEach ? telling.flatMap(({ commits }) => commits[0] ?? []) : []
    return { type: 'landed', equals, changedSince: false }
  }
  if (changing.length === 0 || !hasEach || (await addsBesideConflicts(trials, onto, trial)))
    return { type: 'conflicts' }
  const commits = await readCommits(trials.scratch, [...ids, ...changing.flatMap((found) => found.commits)])
  const equals: string[] = []
  for (const commit of ids.flatMap((id) => commits.get(id) ?? [])) {
    if ((await carriedWork(trials, commit)).length > 0) return { type: 'conflicts' }
    const found = lookalikes.get(commit.id)
    if (!found || found.isEmpty) continue
    const candidates = found.commits.flatMap((id) => (equals.includes(id) ? [] : (commits.get(id) ?? [])))
    const equal = await equalAmong(trials, commit, candidates)
    if (equal === undefined) return { type: 'conflicts' }
    equals.push(equal)
  }
  return { type: 'landed', equals, changedSince: true }
}

/**
 * Whether each revision, given as its parts, has landed: the one answer for the row, the box and "Mark as Merged". It
 * has if merging it would add nothing. It also has if the merge only conflicts, and the target has an equal of each
 * commit. Undefined for one that git cannot merge at all. Those that have not landed share a few processes.
 */
export async function prospectsOf(
  trials: Trials,
  stacks: Stacks,
  revisions: readonly (readonly Part[])[],
): Promise<(Prospect | undefined)[]> {
  const { target: onto } = stacks
  const batched = revisions.filter((parts) => revisions.length > 1 && parts.length === 1 && !parts[0]?.cuts.length)
  const heads = batched.flatMap((parts) => parts.map(({ head }) => head))
  const merged = new Map((await trials.mergeEach(onto, heads)).map((trial, index) => [batched[index], trial]))
  for (const parts of revisions)
    if (!merged.has(parts)) merged.set(parts, await referenceOf(trials, onto, parts, new Map()).catch(() => undefined))

  const tree = await trials.treeOf(onto)
  const doubtful = new Map<readonly Part[], string[]>()
  for (const parts of revisions) {
    const trial = merged.get(parts)
    if (trial && (trial.conflicts.length > 0 || trial.tree === tree))
      doubtful.set(parts, [...new Set(parts.flatMap(({ head, cuts }) => stacks.between(cuts, head)))])
  }
  const lookalikes = await lookalikesOf(trials.scratch, onto, [...doubtful.values()])
  const prospects: (Prospect | undefined)[] = []
  for (const parts of revisions) {
    const [trial, commits] = [merged.get(parts), doubtful.get(parts)]
    prospects.push(trial && (commits ? await prospectOf(trials, onto, trial, commits, lookalikes) : { type: 'merges' }))
  }
  return prospects
}
