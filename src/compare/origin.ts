import type { Git } from '../git/git'
import { readCommits, type SeriesCommit } from '../git/series'
import { readChangedLines, type ChangedLines } from '../git/span-changes'
import type { Patch } from '../model/cobs/patch'
import { idsIn } from '../model/ids'
import { sameText } from '../model/text'
import type { Span } from './scratch'
import type { Holder } from './stacks'

/** A revision that brought a commit. */
export interface Origin extends Holder {
  /** Whether the commit is one of its own, a copy of one, all of it in one commit, or the commit that merged it. */
  as: 'itself' | 'copy' | 'squash' | 'merge'
  /** The revision's own commit that stands for it. For a squash or a merge, that is its head. */
  commit: string
}

export interface OriginSources {
  storage: Git
  patches: readonly Patch[]
  loadPaths: (spans: readonly Span[]) => Promise<(readonly string[] | undefined)[]>
}

interface Node {
  parents: string[]
  /** The author, their date and the subject, which a rebase, a cherry-pick and `git am` all keep. */
  signature: string
}

/** The commits of the revisions that are not beneath `commit`, and which of them lie on it. */
class Surroundings {
  private readonly above: Set<string>

  private constructor(
    commit: string,
    readonly nodes: ReadonlyMap<string, Node>,
  ) {
    this.above = new Set([commit])
    for (const [id, { parents }] of nodes) if (parents.some((parent) => this.above.has(parent))) this.above.add(id)
  }

  static async read(git: Git, { id, parents }: SeriesCommit, holders: readonly Holder[]): Promise<Surroundings> {
    const heads = new Set(holders.flatMap(({ revision }) => [revision.head, revision.base]))
    const input = `${[id, ...heads, ...parents.map((parent) => `^${parent}`)].join('\n')}\n`
    const order = ['--topo-order', '--reverse', '--ignore-missing']
    const rows = await git.lines(['log', '--format=%H %P%x00%ae %at %s', ...order, '--stdin'], { input })
    const nodes = rows.map((row): [string, Node] => {
      const [ids = '', signature = ''] = row.split('\0')
      return [ids.slice(0, 40), { parents: ids.split(' ').slice(1).filter(Boolean), signature }]
    })
    return new Surroundings(id, new Map(nodes))
  }

  holds({ base, head }: Span): boolean {
    return this.above.has(head) && !this.above.has(base)
  }

  /** Whether it was written beside the commit, and so could have been copied to give it. */
  isBeside({ head }: Span): boolean {
    return this.nodes.has(head) && !this.above.has(head)
  }

  /** Newest first. */
  commitsOf({ base, head }: Span): string[] {
    const found = new Set([head].filter((id) => id !== base))
    for (const id of found)
      for (const parent of this.nodes.get(id)?.parents ?? [])
        if (parent !== base && this.nodes.has(parent)) found.add(parent)
    return [...found]
  }
}

/** Anyone can add a revision to any patch, so only its author's count, and what a delegate merged. */
function holdersOf(patches: readonly Patch[]): Holder[] {
  return patches.flatMap((patch) =>
    patch.revisions
      .filter(({ id, author }) => author === patch.author || patch.merges.some(({ revision }) => revision === id))
      .map((revision) => ({ patch, revision })),
  )
}

/** Whether most of the smaller change is in the other. Lines such as `}` say nothing. */
function overlaps(one: ChangedLines, other: ChangedLines): boolean {
  const telling = ({ lines }: ChangedLines) => new Set(lines.filter((line) => /[\w\x80-\xff]/.test(line)))
  const [ours, theirs] = [telling(one), telling(other)]
  const shared = [...ours].filter((line) => theirs.has(line)).length
  return one.hash === other.hash || (shared > 0 && shared * 2 >= Math.min(ours.size, theirs.size))
}

export function wasMergedAs({ patch, revision }: Holder, commit: string): boolean {
  return patch.merges.some((merge) => merge.commit === commit && merge.revision === revision.id)
}

function names({ subject, message }: SeriesCommit, patch: Patch): boolean {
  return sameText(subject, patch.title) || idsIn(message).some((id) => patch.id.startsWith(id))
}

/** The revisions that the commit was made from, by a rebase, a cherry-pick or a squash. */
async function copiedFrom(sources: OriginSources, commit: SeriesCommit, around: Surroundings, beside: Holder[]) {
  const own = { base: commit.parents[0] ?? commit.id, head: commit.id }
  const [ownPaths = [], ...paths] = await sources.loadPaths([own, ...beside.map(({ revision }) => revision)])
  const isTwin = (id: string) => around.nodes.get(id)?.signature === around.nodes.get(commit.id)?.signature
  const isTrailed = ({ patch }: Holder) => commit.trailers.includes(`Patch: ${patch.id}`)
  const candidates = beside.flatMap((holder, index) => {
    const [commits, theirs] = [around.commitsOf(holder.revision), new Set(paths[index])]
    const isNamed = names(commit, holder.patch)
    const isRecorded = wasMergedAs(holder, commit.id)
    const hasPaths = ownPaths.length > 0 && ownPaths.every((path) => theirs.has(path))
    const compared = commits.filter((id) => (hasPaths || isTwin(id)) && around.nodes.get(id)?.parents.length === 1)
    const sharesPath = ownPaths.some((path) => theirs.has(path))
    const isOnly = commits.length === 1
    return compared.length > 0 || isNamed || isRecorded
      ? { holder, compared, isNamed, isRecorded, sharesPath, isOnly }
      : []
  })
  const spans = candidates.flatMap(({ holder, compared }) => [
    holder.revision,
    ...compared.map((head) => ({ head, base: around.nodes.get(head)?.parents[0] ?? head })),
  ])
  if (spans.length === 0) return []
  const changes = (await readChangedLines(sources.storage, [own, ...spans])).values()
  const change = changes.next().value
  return candidates.flatMap(({ holder, compared, isNamed, isRecorded, sharesPath, isOnly }): Origin[] => {
    const whole = changes.next().value
    const each = compared.map((id) => ({ id, theirs: changes.next().value }))
    if (!change || !whole) return []
    const squash: Origin[] = [{ ...holder, as: 'squash', commit: holder.revision.head }]
    if (whole.hash === change.hash && ownPaths.length > 0 && !isOnly) return squash
    // "Mark as Merged" records whatever the branch's head is, so a recorded merge alone proves nothing.
    if (isRecorded && isTrailed(holder)) return squash
    const copy =
      each.find(({ theirs }) => theirs?.hash === change.hash) ??
      each.find(({ id, theirs }) => isTwin(id) && theirs && (sharesPath || overlaps(theirs, change)))
    if (copy) return [{ ...holder, as: 'copy', commit: copy.id }]
    const isSquash = (isNamed && isRecorded && sharesPath) || ((isNamed || isRecorded) && overlaps(whole, change))
    return isSquash ? squash : []
  })
}

/**
 * Which patch brought a commit, the likeliest first. Several did if a stack was squashed, or if patches share commits.
 * It goes by what the commits hold, so it does not matter which client merged, or whether the merge was recorded.
 */
export async function originsOf(sources: OriginSources, id: string): Promise<Origin[]> {
  const { storage } = sources
  const commit = (await readCommits(storage, [id])).get(id)
  const holders = holdersOf(sources.patches)
  if (!commit || holders.length === 0) return []
  const around = await Surroundings.read(storage, commit, holders)
  const isMerged = ({ patch }: Holder) => patch.merges.length > 0

  const holding = holders.filter(({ revision }) => around.holds(revision))
  let found = holding.map((holder): Origin => ({ ...holder, as: 'itself', commit: commit.id }))
  const [, merged] = commit.parents
  // A base is only its author's claim, and can lie beneath commits that others brought.
  if (!holding.some((holder) => isMerged(holder) && holder.revision.head === commit.id)) {
    const beside = holders.filter(({ revision }) => around.isBeside(revision))
    const others =
      merged === undefined
        ? await copiedFrom(sources, commit, around, beside)
        : holders.flatMap((holder): Origin[] =>
            holder.revision.head === merged ? [{ ...holder, as: 'merge', commit: merged }] : [],
          )
    found = [...found, ...others]
  }

  const rank = (origin: Origin) => [
    Number(!isMerged(origin)),
    Number(!wasMergedAs(origin, commit.id)),
    Number(origin.as !== 'itself'),
    Number(!commit.trailers.includes(`Patch: ${origin.patch.id}`)),
    // In a stack, the patch that ends nearest above the commit is the one that it belongs to.
    around.commitsOf(origin.revision).indexOf(origin.commit),
    Number(origin.revision.id !== origin.patch.mergedRevision),
    origin.patch.revisions[0].at,
    -origin.revision.at,
  ]
  const ranked = found
    .map((origin) => ({ origin, rank: rank(origin) }))
    .sort((a, b) => a.rank.map((value, index) => value - (b.rank[index] ?? 0)).find(Boolean) ?? 0)
    .map(({ origin }) => origin)
  return ranked.filter(({ patch }, index) => ranked.findIndex((other) => other.patch === patch) === index)
}
