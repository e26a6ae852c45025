import { requireCommit, revisionComparison } from '../../app/diffs/changes'
import type { Comparison } from '../../app/diffs/sources'
import { commitSource } from '../../app/diffs/sources'
import { spanOf } from '../../compare/paired-commits'
import { choose } from '../../editor/ask'
import { openDiff, openDiffs, openVersion } from '../../editor/diffs/open'
import { listFiles } from '../../git/blobs'
import { fileHistory, parentOf } from '../../git/history'
import { messageChange, type CommitSummary, type FileVersion } from '../../model/changes/change'
import type { Patch, Revision } from '../../model/cobs/patch'
import { Failure } from '../../model/failure'
import { shortId } from '../../model/ids'
import { ago } from '../../model/time'
import type { Repository } from '../../state/repository'

export async function chooseFile(repository: Repository, commit: string): Promise<FileVersion> {
  const files = await listFiles(repository.storage, commit)
  return choose(
    `Which file, as of ${shortId(commit)}?`,
    files.map((value) => ({ value, label: value.path })),
  )
}

export function chooseCommit(commits: readonly CommitSummary[]): Promise<CommitSummary> {
  const choices = commits.map((value) => ({
    value,
    icon: 'git-commit',
    label: value.subject,
    description: `${shortId(value.id)} · ${value.author} · ${ago(value.at, Date.now())}`,
  }))
  return choose('Which commit?', choices)
}

export async function browse(repository: Repository, patch: Patch, revision: Revision): Promise<void> {
  const file = await chooseFile(repository, revision.head)
  const { title, new: source } = revisionComparison(repository, patch, revision)
  await openVersion(source, file, title)
}

function commitComparison(repository: Repository, commit: CommitSummary): Comparison {
  return {
    title: shortId(commit.id),
    old: commitSource(repository, parentOf(commit)),
    new: commitSource(repository, commit.id),
  }
}

export async function showFileHistory(repository: Repository, from: string, path: string): Promise<void> {
  const history = await fileHistory(repository.storage, from, path)
  const commit = await chooseCommit(history)
  const changesIn = (of: CommitSummary) => repository.diffs.files(spanOf(of))
  let file = (await changesIn(commit)).find((change) => change.path === path)
  if (!file) {
    // It had another name then. Follow the renames back.
    let name = path
    for (const later of history.slice(0, history.indexOf(commit) + 1)) {
      file = (await changesIn(later)).find((change) => change.path === name)
      name = file?.old?.path ?? name
    }
  }
  if (!file) throw new Failure('not-found', `Commit ${shortId(commit.id)} does not change ${path}.`)
  await openDiff(commitComparison(repository, commit), file)
}

/** Opens a commit that is not looked at as part of a patch. */
export async function openCommit(repository: Repository, id: string): Promise<void> {
  const commit = await requireCommit(repository, id)
  const files = [messageChange(id), ...(await repository.diffs.files(spanOf(commit)))]
  await openDiffs(commitComparison(repository, commit), files, commit.subject)
}
