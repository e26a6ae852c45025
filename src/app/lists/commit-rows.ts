import { pairCommits, spanOf, type PairedCommit } from '../../compare/paired-commits'
import { inReadingOrder } from '../../compare/reading-order'
import { messageChange, type CommitSummary } from '../../model/changes/change'
import {
  currentRevision,
  findRevision,
  reviewBy,
  revisionNumber,
  usualBaseline,
  type Patch,
  type Revision,
} from '../../model/cobs/patch'
import { shortId } from '../../model/ids'
import { limits } from '../../model/limits'
import { capitalise, opening, truncate } from '../../model/text'
import { ago } from '../../model/time'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import type { Operand } from '../commands/operand'
import { fileRows } from './file-rows'
import type { Look, Row } from './row'

const looks: Record<PairedCommit['state'], Look> = {
  unchanged: { icon: 'git-commit', color: 'gray' },
  changed: { icon: 'diff-modified', color: 'yellow' },
  new: { icon: 'diff-added', color: 'green' },
  dropped: { icon: 'diff-removed', color: 'red' },
}

/** The word is cut off in a narrow view, where a badge stays in sight. */
const badges = { unchanged: '=', changed: 'M', new: 'A', dropped: 'D' }

/** The revision with which the patch's commits are compared. Read reactively. */
export function baselineOf({ baselines }: App, { profile }: Repository, patch: Patch): Revision | undefined {
  const revision = currentRevision(patch)
  return findRevision(patch, baselines.get(revision.id)) ?? usualBaseline(patch, revision, profile.nid)
}

/** Gives the row that stands for what could not be read. */
export type FailedRow = (label: string, error: unknown) => Row

function commitRow(
  app: App,
  { diffs }: Repository,
  ofRevision: Operand,
  head: string,
  commit: CommitSummary,
  failed: FailedRow,
): Row {
  const operand = { ...ofRevision, commit: commit.id }
  const subject = truncate(commit.subject, 300) || '(no message)'
  const { path } = messageChange(commit.id)
  const load = async (): Promise<Row[]> => [
    { id: 'message', label: path, look: { icon: 'note' }, command: 'openFileDiff', operand: { ...operand, path } },
    ...fileRows(
      await inReadingOrder(diffs, head, await diffs.files(spanOf(commit))),
      operand,
      app.settings.get('patches.filesAsTree'),
    ),
  ]
  return {
    id: commit.id,
    label: subject,
    description: shortId(commit.id),
    look: { icon: 'git-commit' },
    spoken: `${subject}, commit ${shortId(commit.id)}`,
    flags: ['commit'],
    command: 'openCommit',
    operand,
    tooltip: () =>
      [subject, opening(commit.body, 600), `${shortId(commit.id)} by ${commit.author}, ${ago(commit.at, Date.now())}`]
        .filter(Boolean)
        .join('\n\n'),
    load: () => load().catch((error: unknown) => [failed('The changes could not be read', error)]),
  }
}

/** "Commits": the series in order, each told against the baseline. */
export async function commitsRow(app: App, repository: Repository, patch: Patch, failed: FailedRow): Promise<Row> {
  const [revision, baseline] = [currentRevision(patch), baselineOf(app, repository, patch)]
  const commits = await repository.diffs.commits(revision)
  const rowIn = (of: Revision, commit: CommitSummary) =>
    commitRow(app, repository, { ...repository.refOf(patch), revision: of.id }, of.head, commit, failed)
  const paired = (from: Revision, { state, commit }: PairedCommit): Row => {
    const row = rowIn(state === 'dropped' ? from : revision, commit)
    return {
      ...row,
      description: `${state} · ${shortId(commit.id)}`,
      spoken: `${row.label}, ${state}, commit ${shortId(commit.id)}`,
      look: looks[state],
      badge: { text: badges[state], meaning: capitalise(state) },
      flags: ['commit', state === 'changed' && 'changed'],
      argument: state === 'changed' ? { ...row.operand, since: from.id } : undefined,
    }
  }
  const plain = () => commits.map((commit) => rowIn(revision, commit))
  const load = () =>
    baseline
      ? pairCommits(repository.diffs, baseline, revision).then(
          (pairs) => pairs.map((pair) => paired(baseline, pair)),
          (error: unknown) => [failed('The commits could not be compared', error), ...plain()],
        )
      : Promise.resolve(plain())
  const facts = [
    commits.length === limits.commitsListed ? `the last ${commits.length}` : commits.length,
    baseline && `against revision ${revisionNumber(patch, baseline.id)}`,
    baseline && reviewBy(baseline, repository.profile.nid) && 'which you reviewed',
  ].filter((fact) => fact !== undefined)
  return {
    id: 'commits',
    label: 'Commits',
    description: facts.join(', '),
    look: { icon: 'git-commit' },
    flags: [patch.revisions.length > 1 && 'comparable'],
    operand: repository.refOf(patch),
    load,
  }
}
