import { isMidOperation, unmergedFiles } from '../../git/branches'
import type { Git } from '../../git/git'
import { emptyTree } from '../../git/history'
import type { SeriesCommit } from '../../git/series'
import { workingTree, type Place } from '../../git/snapshot'
import { Failure } from '../../model/failure'
import type { Edit, Traced } from '../../model/folding/edits'
import { foldedMessage, foldFixups, isFixup, type Folding } from '../../model/merging/fixups'
import { hashOf } from '../../system/files'
import { moveEdits, traceEdits } from './moving'

/** A commit as it is to be made again. */
export interface Link extends Folding<SeriesCommit> {
  tree: string
  message: string
}

/** The commits of a branch that may be rewritten: one line of first parents, oldest first. */
export interface Chain {
  head: string
  /** The tree before the first commit. */
  base: string
  commits: SeriesCommit[]
}

export interface FoldPlan {
  /** Names the commits and the edits. A fold goes ahead only if they are still the same. */
  key: string
  chain: Chain
  /** The commits, with their `fixup!` commits folded in. */
  links: Link[]
  /** The `fixup!` commits that cannot be folded, each with the commit that it names, if that may be rewritten. */
  stuck: { fixup: SeriesCommit; into: SeriesCommit | undefined }[]
  /** Traced through `links`, by an id that an edit keeps while others come and go. */
  edits: Map<string, Traced>
  /** The files on disk. */
  tree: string
  /** The untracked files that were not read. */
  skipped: string[]
}

export const isMerge = ({ parents }: SeriesCommit) => parents.length > 1

/** Leaves out `floor` and all beneath it, and whatever a merge's other side holds, since that would then be there twice. */
export async function chainOf(scratch: Git, series: readonly SeriesCommit[], head: string, floor = ''): Promise<Chain> {
  const byId = new Map(series.map((commit) => [commit.id, commit]))
  const line: SeriesCommit[] = []
  for (let commit = byId.get(head); commit; commit = byId.get(commit.parents[0] ?? '')) line.unshift(commit)
  const fixed = new Set([floor, ...line.flatMap(({ parents }) => parents.slice(1))])
  for (const id of fixed) for (const parent of byId.get(id)?.parents ?? []) fixed.add(parent)
  const commits = line.filter(({ id }) => !fixed.has(id))
  const parent = commits[0] ? commits[0].parents[0] : head
  return { head, commits, base: parent === undefined ? emptyTree : await scratch.treeOf(parent) }
}

export function linksOf({ commits }: Chain): Link[] {
  return commits.map((commit) => ({ commit, fixups: [], tree: commit.tree, message: commit.message }))
}

/** git puts the words of a `squash!` after the trailers, which are then trailers no more. */
function messageOf({ commit, fixups }: Folding<SeriesCommit>): string {
  const end = commit.message.trimEnd().lastIndexOf('\n\n')
  const has = (mark: string) => fixups.some(({ subject }) => subject.startsWith(mark))
  if (commit.trailers.length === 0 || end < 0 || !has('squash!') || has('amend!'))
    return foldedMessage({ commit, fixups })
  const words = foldedMessage({ commit: { ...commit, message: commit.message.slice(0, end) }, fixups })
  const isTrailed = fixups.at(-1)?.trailers.length
  return `${words.trimEnd()}${commit.message.slice(isTrailed ? end + 1 : end)}`
}

async function withFixupsFolded(scratch: Git, chain: Chain): Promise<Pick<FoldPlan, 'links' | 'stuck'>> {
  const foldings = foldFixups(chain.commits.filter((commit) => !isMerge(commit)))
  const links: Link[] = []
  const stuck: FoldPlan['stuck'] = []
  for (const link of linksOf(chain)) {
    const { commit } = link
    const into = links.findIndex((one) =>
      foldings.some((folding) => folding.commit === one.commit && folding.fixups.includes(commit)),
    )
    const [target, trees] = [links[into], links.map(({ tree }) => tree)]
    const edits = target ? await traceEdits(scratch, [chain.base, ...trees], commit.tree) : []
    const moves = edits.map((traced) => ({ traced, into }))
    const moved = target && edits.every(({ spots }) => spots.has(into)) && (await moveEdits(scratch, trees, moves))
    if (moved && moved.at(-1) === commit.tree) {
      for (const [index, one] of links.entries()) one.tree = moved[index] ?? one.tree
      target.fixups.push(commit)
      target.message = messageOf(target)
      continue
    }
    if (isFixup(commit)) stuck.push({ fixup: commit, into: target?.commit })
    links.push(link)
  }
  return { links, stuck }
}

function named(edits: readonly Traced[]): Map<string, Traced> {
  const seen = new Map<string, number>()
  const contentOf = (edit: Edit) => (edit.type === 'lines' ? [edit.hunk.removed, edit.hunk.added] : [])
  return new Map(
    edits.map((traced) => {
      const name = hashOf(traced.edit.type, traced.edit.path, contentOf(traced.edit))
      seen.set(name, (seen.get(name) ?? 0) + 1)
      return [`${name}-${seen.get(name) ?? 0}`, traced]
    }),
  )
}

export async function requireCalm(git: Git): Promise<void> {
  const [isBusy, unmerged] = await Promise.all([isMidOperation(git), unmergedFiles(git)])
  if (isBusy || unmerged.length > 0)
    throw new Failure('invalid', 'git is in the middle of a merge, a rebase or the like. Finish or abort that first.')
}

/** Asks git afresh what there is to fold into a chain that is checked out. `scratch` reads the working copy's objects. */
export async function planFold(place: Place, scratch: Git, chain: Chain): Promise<FoldPlan> {
  await requireCalm(place.git)
  const [{ tree, skipped }, { links, stuck }] = await Promise.all([
    workingTree(place, scratch),
    withFixupsFolded(scratch, chain),
  ])
  const traced = await traceEdits(scratch, [chain.base, ...links.map((link) => link.tree)], tree)
  // A merge commit takes no edits, since a rebase would drop them.
  const isMerged = (index = -1) => links[index] !== undefined && isMerge(links[index].commit)
  const edits = named(traced.map((one) => (isMerged(one.owner) ? { ...one, owner: undefined } : one)))
  return { key: hashOf(chain.head, chain.commits.length, tree), chain, links, stuck, edits, tree, skipped }
}
