import { bringCommits } from '../../git/branches'
import type { Git } from '../../git/git'
import { askHook, checkMessage, tellRewritten } from '../../git/hooks'
import { withIndexCopy, type Place } from '../../git/snapshot'
import { Failure } from '../../model/failure'
import { needs } from '../../model/folding/edits'
import { leaveOut, newCommit } from '../../model/folding/fold-view'
import { shortId } from '../../model/ids'
import { foldFixups } from '../../model/merging/fixups'
import { tidyMessage } from '../../model/merging/merge-message'
import { count, listOf, truncate } from '../../model/text'
import { refuse } from '../../model/validation'
import { readLastRewrite, saveLastRewrite, type Rewrite } from '../../saved/rewriting'
import { withCommitter, type Committer } from '../committer'
import { moveEdits } from './moving'
import { isMerge, linksOf, requireCalm, type Chain, type FoldPlan, type Link } from './plan'
import { indexAfter, setIndex, stillInIndex } from './staging'

/** Who rewrites which branch. */
export interface Rewriter extends Omit<Committer, 'copy'> {
  place: Place
  /** The branch that is checked out, or `HEAD` when none is. */
  ref: string
  /** Other refs that move with the commit that they are at. */
  followers: readonly { ref: string; tip: string }[]
}

/** The new id of each commit, by the old. A commit that went stands for the one before it. */
export type Renamed = Map<string, string>

async function requireCheckedOut(git: Git, ref: string, commit: string): Promise<void> {
  const [current, head] = await Promise.all([git.ask(['symbolic-ref', '--quiet', 'HEAD']), git.commitOf('HEAD')])
  if ((current ?? 'HEAD') !== ref || head !== commit)
    throw new Failure(
      'moved',
      'The branch has moved since it was shown, or is no longer checked out, so nothing was changed.',
    )
  await requireCalm(git)
}

/** Moves all of the refs and the index, or none. The index goes first: after a crash between the two, the edits are staged. */
async function move(git: Git, { refs, index }: Rewrite, side: 'from' | 'to', reason: string): Promise<void> {
  const other = side === 'to' ? 'from' : 'to'
  await setIndex(git, index, side)
  const input = refs.map((one) => `update ${one.ref} ${one[side]} ${one[other]}\n`).join('')
  await git.text(['update-ref', '-m', reason, '--stdin'], { input }).catch(async (error: unknown) => {
    await setIndex(git, index, other)
    throw error
  })
}

async function checked({ place, signal }: Rewriter, message: string): Promise<string> {
  const needsWords = (text: string) => {
    refuse(text === '' ? 'The commit needs a message.' : undefined)
    return text
  }
  return `${needsWords(tidyMessage(await checkMessage(place.git, needsWords(tidyMessage(message)), signal)))}\n`
}

/** The hook sees the new head as what is staged, as it would before `git commit --all`. */
async function askPreCommit({ place, signal }: Rewriter, tree: string): Promise<void> {
  await withIndexCopy(place, async (git) => {
    const prepare = () => git.text(['read-tree', '--reset', tree])
    if (!(await askHook(git, 'pre-commit', [], { prepare, signal }))) return
    if ((await git.text(['write-tree'])) !== tree)
      throw new Failure('moved', 'Your pre-commit hook changed the edits, so nothing was folded. Look at them again.')
  })
}

async function makeCommits(
  rewriter: Rewriter,
  chain: Chain,
  links: readonly Link[],
  added?: { tree: string; message: string },
) {
  const renamed: Renamed = new Map()
  const emptied: string[] = []
  let tip = chain.commits[0] ? chain.commits[0].parents[0] : chain.head
  await withCommitter({ ...rewriter, copy: rewriter.place.git }, async (make) => {
    let [below, wasBelow] = [chain.base, chain.base]
    for (const commit of chain.commits) {
      const link = links.find((one) => one.commit === commit)
      if (link?.tree === below && commit.tree !== wasBelow && !isMerge(commit)) emptied.push(commit.subject)
      else if (link) {
        const { tree, message } = link
        const parents = [tip ?? [], commit.parents.slice(1)].flat()
        const stays = tip === commit.parents[0] && tree === commit.tree && message === commit.message
        tip = stays ? commit.id : await make({ tree, parents, message, author: commit.author, replaces: commit.id })
      }
      ;[below, wasBelow] = [link?.tree ?? below, commit.tree]
      renamed.set(commit.id, tip ?? '')
    }
    if (added) tip = await make({ ...added, parents: [tip ?? []].flat() })
  })
  return { tip: tip ?? chain.head, renamed, emptied }
}

/** Makes the commits and moves the branch to them. No file on disk is touched. */
async function rewrite(
  rewriter: Rewriter,
  chain: Chain,
  planned: readonly Link[],
  done: string,
  added?: { tree: string; message: string },
): Promise<Renamed> {
  const { place, scratch, ref, followers, signal } = rewriter
  const { git } = place
  await requireCheckedOut(git, ref, chain.head)
  const first = planned.find(({ commit, tree, message }) => tree !== commit.tree || message !== commit.message)
  const upstream = first?.commit.parents[0]
  if (upstream !== undefined) await askHook(git, 'pre-rebase', [upstream], { signal })
  const links: Link[] = []
  for (const link of planned)
    links.push(
      link.message === link.commit.message ? link : { ...link, message: await checked(rewriter, link.message) },
    )
  const last = added && { ...added, message: await checked(rewriter, added.message) }
  const { tip, renamed, emptied } = await makeCommits(rewriter, chain, links, last)
  if (tip === chain.head) return renamed
  await bringCommits(git, scratch, [tip])
  const [from, to] = await Promise.all([scratch.treeOf(chain.head), scratch.treeOf(tip)])
  if (from !== to) await askPreCommit(rewriter, to)

  await requireCheckedOut(git, ref, chain.head)
  const names = listOf(emptied.map((subject) => `“${truncate(subject, 60)}”`))
  const record: Rewrite = {
    version: 1,
    summary: emptied.length > 0 ? `${done} Nothing was left of ${names}, which was dropped.` : done,
    refs: [
      { ref, from: chain.head, to: tip },
      ...followers.map((one) => ({ ref: one.ref, from: one.tip, to: renamed.get(one.tip) ?? one.tip })),
    ].filter((one) => one.from !== one.to),
    index: await indexAfter(place, scratch, from, to),
  }
  const earlier = await readLastRewrite(place.layout.gitDir)
  await saveLastRewrite(place.layout.gitDir, record)
  await move(git, record, 'to', `Radicle: ${done}`).catch(async (error: unknown) => {
    await saveLastRewrite(place.layout.gitDir, earlier)
    throw error
  })
  const pairs = links.flatMap(({ commit, fixups }) =>
    [commit, ...fixups].map(({ id }) => [id, renamed.get(commit.id) ?? id] as const),
  )
  await tellRewritten(git, pairs)
  return renamed
}

/** `places` says where each edit goes, by its id: into a commit, into a new one with this `message`, or nowhere. */
export async function fold(
  rewriter: Rewriter,
  { chain, links, edits }: FoldPlan,
  places: ReadonlyMap<string, string>,
  message: string,
): Promise<Renamed> {
  const top = links.length
  const all = [...edits].map(([id, traced]) => {
    const place = places.get(id) ?? leaveOut
    const { edit } = traced
    const spots = new Map(traced.spots).set(top, {
      path: edit.path,
      start: edit.type === 'lines' ? edit.hunk.start : 0,
    })
    const found = links.findIndex(({ commit }) => commit.id === place && !isMerge(commit))
    const into = place === leaveOut ? Infinity : place === newCommit ? top : found
    if (into !== Infinity && !spots.has(into))
      refuse(`An edit of ${edit.path} cannot go into ${shortId(place)}, since it builds on a later commit.`)
    return { traced: { ...traced, spots }, into }
  })
  const moves = all.filter(({ into }) => into !== Infinity)
  for (const { traced, into } of moves) {
    const blocker = all.find((other) => other.into > into && needs(traced.edit, other.traced.edit))?.traced.edit
    refuse(
      blocker &&
        `${traced.edit.change.new?.path ?? ''} takes the place of ${blocker.path}. Fold the removal of that into the same commit, or an earlier one.`,
    )
  }
  const fixups = links.flatMap((link) => link.fixups).length
  const amounts = [moves.length > 0 && count(moves.length, 'edit'), fixups > 0 && count(fixups, 'fixup commit')]
  refuse(amounts.some(Boolean) ? undefined : 'There is nothing to fold. Choose a commit for at least one edit.')

  const before = links.map(({ tree }) => tree)
  const trees = await moveEdits(rewriter.scratch, [...before, before.at(-1) ?? chain.base], moves)
  const added = moves.some(({ into }) => into === top) ? { tree: trees[top] ?? '', message } : undefined
  const folded = links.map((link, index) => ({ ...link, tree: trees[index] ?? link.tree }))
  return rewrite(rewriter, chain, folded, `Folded ${listOf(amounts.filter((words) => words !== false))}.`, added)
}

/** Its `fixup!` commits go on naming it. */
export async function reword(rewriter: Rewriter, chain: Chain, id: string, text: string): Promise<Renamed> {
  const folding = foldFixups(chain.commits).find(({ commit }) => commit.id === id)
  const old = chain.commits.find((commit) => commit.id === id)
  if (!old) throw new Failure('moved', 'That commit is no longer on the branch, so nothing was changed.')
  const subject = tidyMessage(text).split('\n\n')[0]?.replaceAll('\n', ' ') ?? ''
  const links = linksOf(chain).map((link) => {
    if (link.commit === old) return { ...link, message: `${tidyMessage(text)}\n` }
    if (!folding?.fixups.includes(link.commit)) return link
    return { ...link, message: link.message.replace(/^((?:\w+! +)+).*/, (_, marks: string) => `${marks}${subject}`) }
  })
  return rewrite(rewriter, chain, links, `Reworded “${truncate(old.subject, 60)}”.`)
}

/** Takes back the last fold or rewording, which left the branch at `head`. What was staged since stays staged. */
export async function undoRewrite(place: Place, scratch: Git, head: string): Promise<void> {
  const { git, layout } = place
  const record = await readLastRewrite(layout.gitDir)
  const [own, ...others] = record?.refs ?? []
  if (!record || own?.to !== head)
    throw new Failure('moved', 'The branch has moved since then, so it cannot be undone.')
  await requireCheckedOut(git, own.ref, head)
  const refs = [own]
  for (const other of others) if ((await git.commitOf(other.ref)) === other.to) refs.push(other)
  await move(git, { ...record, refs, index: await stillInIndex(place, scratch, record.index) }, 'from', 'Radicle: undo')
  await saveLastRewrite(layout.gitDir, undefined)
}
