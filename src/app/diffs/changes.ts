import { interdiff } from '../../compare/interdiff'
import { commitInterdiff, pairCommits, spanOf } from '../../compare/paired-commits'
import { parentOf, recentCommits } from '../../git/history'
import { messageChange, type ChangedFile, type CommitSummary } from '../../model/changes/change'
import { findRevision, revisionNumber, type Patch, type Revision } from '../../model/cobs/patch'
import { Failure } from '../../model/failure'
import { shortId } from '../../model/ids'
import type { Repository } from '../../state/repository'
import type { Comparison } from './sources'
import { revisionSource, type Part } from './sources'

/** What a part of a patch changes, ready to be opened. */
export interface Changes {
  comparison: Comparison
  files: ChangedFile[]
  about: string
  caveat?: string | undefined
}

function checkedOutAt(repository: Repository, patch: Patch, revision: Revision): string | undefined {
  const copy = repository.checkouts.byPatch.value.get(patch.id)
  return copy?.head.value?.commit === revision.head ? copy.root : undefined
}

function revisionTitle(patch: Patch, revision: Revision): string {
  return `${shortId(patch.id)} revision ${revisionNumber(patch, revision.id)}`
}

export function revisionComparison(repository: Repository, patch: Patch, revision: Revision): Comparison {
  return {
    title: revisionTitle(patch, revision),
    old: revisionSource(repository, patch, revision, revision.base),
    new: revisionSource(repository, patch, revision, revision.head),
    working: checkedOutAt(repository, patch, revision),
  }
}

export function requireRevision(patch: Patch, id: string): Revision {
  const revision = findRevision(patch, id)
  if (!revision) throw new Failure('not-found', `The patch has no revision ${shortId(id)}. It may have been withdrawn.`)
  return revision
}

export async function requireCommit(repository: Repository, id: string): Promise<CommitSummary> {
  const [commit] = await repository.diffs.remember(`commit ${id}`, () => recentCommits(repository.storage, id, 1))
  if (!commit)
    throw new Failure('missing-commits', `Commit ${shortId(id)} has not arrived on this device. Fetch, and try again.`)
  return commit
}

export async function changesOf(repository: Repository, patch: Patch, part: Part): Promise<Changes> {
  const { diffs } = repository
  const revision = requireRevision(patch, part.revision)
  const from = part.since === undefined ? undefined : requireRevision(patch, part.since)
  const source = (of: Revision, commit: string) => ({ ...revisionSource(repository, patch, of, commit), part })
  // The reader knows some tabs by their titles alone, so each title names its patch.
  const since = from && `${revisionTitle(patch, from)} to ${revisionNumber(patch, revision.id)}`

  if (part.commit === undefined) {
    const whole = revisionComparison(repository, patch, revision)
    if (!from) return { comparison: whole, files: await diffs.files(revision), about: patch.title }
    const { dir, ...changes } = await interdiff(diffs, from, revision)
    const sides = { old: { ...source(from, from.head), dir }, new: source(revision, revision.head) }
    return { ...changes, comparison: { ...whole, ...sides, title: since ?? '' }, about: patch.title }
  }

  const commit = await requireCommit(repository, part.commit)
  const [about, newSide] = [commit.subject, source(revision, commit.id)]
  const pair = from && (await pairCommits(diffs, from, revision)).find((one) => one.commit.id === commit.id)
  if (from && pair?.earlier) {
    const { dir, ...changes } = await commitInterdiff(diffs, pair.earlier, commit)
    const title = `${shortId(commit.id)} of ${since ?? ''}`
    return { ...changes, comparison: { title, old: { ...source(from, pair.earlier.id), dir }, new: newSide }, about }
  }
  const ofPatch = { id: patch.id, revision: revision.id, side: 'old' } as const
  const old = { ...source(revision, parentOf(commit)), patch: ofPatch }
  const files = [messageChange(commit.id), ...(await diffs.files(spanOf(commit)))]
  const title = `${shortId(commit.id)} of ${revisionTitle(patch, revision)}`
  return { comparison: { title, old, new: newSide }, files, about }
}
