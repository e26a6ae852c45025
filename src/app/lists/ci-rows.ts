import { recentCommits } from '../../git/history'
import type { CommitSummary } from '../../model/changes/change'
import { ciLook, ciObstacles, describeCi, logUrl, runKey, runLook } from '../../model/ci/ci'
import { localLooks } from '../../model/ci/test-result'
import { revisionNumber } from '../../model/cobs/patch'
import { messageOf } from '../../model/failure'
import { shortId } from '../../model/ids'
import { count, truncate } from '../../model/text'
import { fullDate } from '../../model/time'
import type { Repository } from '../../state/repository'
import { derive, type Disposable } from '../../system/reactive'
import type { App } from '../app'
import { runFacts, runTitle } from '../ci/run-text'
import { perRepository } from './per-repository'
import { problemRow, retryRow, type Item, type Row } from './row'

const commitsShown = 30

/** The default branch's latest commits, or why they are not known. */
interface Branch {
  commits?: CommitSummary[]
  problem?: string
}

async function readBranch(repository: Repository): Promise<Branch> {
  const name = repository.project.value?.defaultBranch
  if (name === undefined) return {}
  try {
    return { commits: await recentCommits(repository.storage, await repository.branchHead(name), 200) }
  } catch (error) {
    return { problem: messageOf(error) }
  }
}

function commitRow(
  { workspace, localCi }: App,
  repository: Repository,
  commit: string,
  label: string,
  note: string,
  id?: string,
): Row {
  const ci = repository.ci.of(commit)
  const local = localCi.get(commit)
  const operand = { rid: repository.rid, commit, id }
  const runs = [...ci.runs].reverse().map((run): Row => ({
    id: runKey(run),
    label: runTitle(repository, run),
    description: runFacts(run, workspace.now.value),
    look: runLook(run),
    flags: [logUrl(run) !== undefined && 'log', !run.trusted && 'untrusted'],
    operand: { ...operand, run: runKey(run), nid: run.node },
    tooltip: () =>
      [runTitle(repository, run), run.node, `Started ${fullDate(run.startedAt)}`, logUrl(run)]
        .filter(Boolean)
        .join('\n'),
  }))
  return {
    id: commit,
    label: truncate(label, 200),
    description: [describeCi(ci), note, shortId(commit)].filter(Boolean).join(' · '),
    look: ciLook(ci),
    flags: ['commit', id !== undefined && 'ofPatch'],
    operand,
    children: () => [
      ...(local
        ? [
            {
              id: 'local',
              label: localLooks[local.state].text,
              description: 'on this device only',
              look: { color: localLooks[local.state].color, icon: 'vm' },
            },
          ]
        : []),
      ...runs,
      ...ci.problems.map((reason) => retryRow('Could not read CI', reason, { id: reason })),
    ],
  }
}

function rowsOf(app: App, repository: Repository, branch: Branch | undefined): Row[] {
  const revisions = new Map(
    repository.patches.all.value.flatMap((patch) =>
      patch.revisions.map((revision) => [revision.head, { patch, revision }] as const),
    ),
  )
  const recent = new Set([...app.localCi.keys(), ...repository.jobs.recentCommits()])
  const onBranch = (branch?.commits ?? []).filter(({ id }) => recent.has(id)).slice(0, commitsShown)
  const ofPatches = [...recent].flatMap((commit) => revisions.get(commit) ?? []).slice(0, commitsShown)
  const obstacle = repository.ci.obstacle()
  const group = (id: string, label: string, rows: Row[]): Row[] =>
    rows.length === 0 ? [] : [{ id, label, expanded: true, children: () => rows }]
  const rows = [
    ...(obstacle
      ? [
          problemRow(ciObstacles[obstacle].fix, ciObstacles[obstacle].text, {
            command: 'mendCi',
            operand: { rid: repository.rid },
          }),
        ]
      : []),
    ...group(
      'patches',
      'Patches',
      ofPatches.map(({ patch, revision }) =>
        commitRow(
          app,
          repository,
          revision.head,
          patch.title,
          `revision ${revisionNumber(patch, revision.id)}`,
          patch.id,
        ),
      ),
    ),
    ...group(
      'branch',
      repository.project.value?.defaultBranch ?? '',
      onBranch.map(({ id, subject }) => commitRow(app, repository, id, subject, '')),
    ),
    ...(branch?.problem === undefined
      ? []
      : [retryRow('The default branch could not be read', branch.problem, { id: 'branch problem' })]),
    ...(repository.jobs.unplaced > 0
      ? [
          problemRow(`${count(repository.jobs.unplaced, 'job')} could not be read`, 'Their commits are unknown.', {
            id: 'unplaced',
          }),
        ]
      : []),
  ]
  return rows.length > 0 ? rows : [{ id: 'empty', label: 'No CI has run in this repository.' }]
}

/** Recent runs, by commit and node, for the default branch and for patches. Nothing is read while it is not shown. */
export function ciList(app: App, isShown: () => boolean): Disposable & { rows(): Item[] } {
  const shown = () => (isShown() ? app.workspace.repositories.value : [])
  const branches = derive(
    () =>
      shown()
        .map(({ rid, reader, project }) => [rid, reader.updated.value.count, project.value?.defaultBranch])
        .join(),
    async () => new Map(await Promise.all(shown().map(async (one) => [one.rid, await readBranch(one)] as const))),
  )
  return {
    rows: () => (isShown() ? perRepository(app, (one) => rowsOf(app, one, branches.result.value?.get(one.rid))) : []),
    dispose: () => branches.dispose(),
  }
}
