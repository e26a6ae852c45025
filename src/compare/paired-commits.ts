import { readVersion } from '../git/blobs'
import { parentOf } from '../git/history'
import { commitsWithBinaries, rangeDiff, type Pair } from '../git/range-diff'
import { messageChange, messageMode, type CommitSummary } from '../model/changes/change'
import type { Diffs } from './diffs'
import { interdiff, type Interdiff } from './interdiff'
import type { Span } from './scratch'

export type PairedCommit =
  | { state: 'new' | 'dropped'; commit: CommitSummary; earlier?: undefined }
  | { state: 'unchanged' | 'changed'; commit: CommitSummary; earlier: CommitSummary }

export function spanOf(commit: CommitSummary): Span {
  return { base: parentOf(commit), head: commit.id }
}

/** What the author changed in a commit, message first, leaving out what came with its new parent. */
export function commitInterdiff(diffs: Diffs, earlier: CommitSummary, commit: CommitSummary): Promise<Interdiff> {
  return diffs.remember(`commit interdiff ${earlier.id} ${commit.id}`, async () => {
    const message = ({ id }: CommitSummary) => readVersion(diffs.storage, { blob: id, mode: messageMode })
    const from = spanOf(earlier)
    // A change cannot be moved from or onto a commit with no parent.
    const to = earlier.parents.length > 0 && commit.parents.length > 0 ? spanOf(commit) : { ...from, head: commit.id }
    const [changes, before, after] = await Promise.all([interdiff(diffs, from, to), message(earlier), message(commit)])
    const reworded = before.equals(after) ? [] : [messageChange(commit.id, earlier.id)]
    return { ...changes, files: [...reworded, ...changes.files] }
  })
}

const rangeOf = ({ base, head }: Span) => `${base}..${head}`
const isMerge = ({ parents }: CommitSummary) => parents.length > 1

/**
 * git pairs by how alike two patches are, and so takes a small commit with a few lines changed for a new one. Such a
 * commit is known by its subject, or if it was reworded too, by its author, its date and its files.
 */
async function pairTheRest(
  diffs: Diffs,
  before: CommitSummary[],
  after: CommitSummary[],
  pairs: Pair[],
): Promise<Pair[]> {
  const paired = pairs.filter((one) => one.before !== undefined && one.after !== undefined)
  const isLeft = (side: 'before' | 'after') => (commit: CommitSummary) =>
    !isMerge(commit) && !paired.some((one) => one[side] === commit.id)
  const pathsOf = async (commit: CommitSummary) =>
    (await diffs.files(spanOf(commit))).map(({ path }) => path).join('\0')
  for (const commit of after.filter(isLeft('after'))) {
    const old = before.filter(isLeft('before')).find(({ subject }) => subject === commit.subject)
    if (old) paired.push({ before: old.id, after: commit.id, same: false })
  }
  for (const commit of after.filter(isLeft('after'))) {
    const [old, rival] = before
      .filter(isLeft('before'))
      .filter(({ author, at }) => author === commit.author && at === commit.at)
    if (old && !rival && (await pathsOf(old)) === (await pathsOf(commit)))
      paired.push({ before: old.id, after: commit.id, same: false })
  }
  return paired
}

async function pair(diffs: Diffs, from: Span, to: Span, loosely = false): Promise<PairedCommit[]> {
  const [before, after] = await Promise.all([diffs.commits(from), diffs.commits(to)])
  const [pairs, binary]: [Pair[], Set<string>] =
    before.length > 0 && after.length > 0
      ? await Promise.all([
          rangeDiff(diffs.storage, rangeOf(from), rangeOf(to)).then((found) =>
            loosely ? pairTheRest(diffs, before, after, found) : found,
          ),
          commitsWithBinaries(diffs.storage, rangeOf(to)),
        ])
      : [[], new Set()]
  const series: PairedCommit[] = []
  for (const commit of after) {
    const found = pairs.find((one) => one.after === commit.id)
    const earlier = before.find(({ id }) => id === (isMerge(commit) ? commit.id : found?.before))
    if (!earlier) {
      series.push({ state: 'new', commit })
      continue
    }
    // git's sign is about the printed patch, which has the lines around a change and not the bytes of a binary file.
    const same =
      earlier.id === commit.id ||
      (found?.same === true && !binary.has(commit.id)) ||
      (await commitInterdiff(diffs, earlier, commit)).files.length === 0
    series.push({ state: same ? 'unchanged' : 'changed', commit, earlier })
  }
  for (const [index, commit] of before.entries()) {
    const standsFor = (old: CommitSummary | undefined) => (one: PairedCommit) =>
      old !== undefined && (one.state === 'dropped' ? one.commit : one.earlier) === old
    if (!series.some(standsFor(commit)))
      series.splice(series.findIndex(standsFor(before[index - 1])) + 1, 0, { state: 'dropped', commit })
  }
  return series
}

/** The commits of `to` in order, paired with those of `from` by `git range-diff`. A dropped one follows its old parent. */
export function pairCommits(diffs: Diffs, from: Span, to: Span): Promise<PairedCommit[]> {
  return diffs.remember(`pairs ${rangeOf(from)} ${rangeOf(to)}`, () => pair(diffs, from, to))
}

/** As `pairCommits`, for an author's own branch, where a commit stays the same one however much of it was changed. */
export function pairOwnCommits(diffs: Diffs, from: Span, to: Span): Promise<PairedCommit[]> {
  return diffs.remember(`own pairs ${rangeOf(from)} ${rangeOf(to)}`, () => pair(diffs, from, to, true))
}
