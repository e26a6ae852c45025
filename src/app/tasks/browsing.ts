import { spanOf } from '../../compare/paired-commits'
import { listFiles } from '../../git/blobs'
import { fileHistory, parentOf } from '../../git/history'
import { messageChange, type CommitSummary, type FileVersion } from '../../model/changes/change'
import { Failure } from '../../model/failure'
import { shortId } from '../../model/ids'
import { ago } from '../../model/time'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import { requireCommit, requireRevision, revisionComparison } from '../diffs/changes'
import { requirePatch, type PatchIds } from '../diffs/diff-ref'
import { commitSource, type Comparison } from '../diffs/sources'

interface CommitIds {
  rid: string
  commit: string
}

async function chooseFile({ ui }: App, repository: Repository, commit: string): Promise<FileVersion> {
  const choices = (await listFiles(repository.storage, commit)).map((value) => ({ value, label: value.path }))
  return ui.choose(`Which file, as of ${shortId(commit)}?`, choices)
}

export function chooseCommit({ ui }: App, commits: readonly CommitSummary[]): Promise<CommitSummary> {
  const choices = commits.map((value) => ({
    value,
    icon: 'git-commit',
    label: value.subject,
    description: `${shortId(value.id)} · ${value.author} · ${ago(value.at, Date.now())}`,
  }))
  return ui.choose('Which commit?', choices)
}

export async function browseRevision(app: App, ids: PatchIds & { revision: string }): Promise<void> {
  const { repository, patch } = requirePatch(app, ids)
  const revision = requireRevision(patch, ids.revision)
  const file = await chooseFile(app, repository, revision.head)
  const { title, new: source } = revisionComparison(repository, patch, revision)
  await app.ui.showVersion(source, file, title)
}

function commitComparison(repository: Repository, commit: CommitSummary): Comparison {
  return {
    title: shortId(commit.id),
    old: commitSource(repository, parentOf(commit)),
    new: commitSource(repository, commit.id),
  }
}

/** Asks which file if none is named, and then which of the commits that changed it. */
export async function showFileHistory(app: App, from: CommitIds & { path?: string | undefined }): Promise<void> {
  const repository = app.workspace.require(from.rid)
  const path = from.path ?? (await chooseFile(app, repository, from.commit)).path
  const history = await fileHistory(repository.storage, from.commit, path)
  const commit = await chooseCommit(app, history)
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
  await app.ui.showDiff(commitComparison(repository, commit), file)
}

/** Opens a commit that is not looked at as part of a patch. */
export async function openCommit(app: App, ids: CommitIds): Promise<void> {
  const repository = app.workspace.require(ids.rid)
  const commit = await requireCommit(repository, ids.commit)
  const files = [messageChange(ids.commit), ...(await repository.diffs.files(spanOf(commit)))]
  await app.ui.showDiffs(commitComparison(repository, commit), files, commit.subject)
}
