import type { App } from '../../app/app'
import { perRepository } from '../../app/lists/per-repository'
import { problemRow, type Row } from '../../app/lists/row'
import { Tree } from '../../editor/tree'
import { recentCommits } from '../../git/history'
import { ciLook, ciLooks, ciObstacles, describeCi, logUrl, runKey, runLook, type LocalResult } from '../../model/ci/ci'
import { revisionNumber } from '../../model/cobs/patch'
import { shortId } from '../../model/ids'
import { count, truncate } from '../../model/text'
import { fullDate } from '../../model/time'
import type { Repository } from '../../state/repository'
import { derive, type Disposable } from '../../system/reactive'
import { runFacts, runTitle } from './run-text'

const commitsShown = 30

/** Recent runs, by commit and node, for the default branch and for patches. */
export function ciView(app: App, localCi: ReadonlyMap<string, LocalResult>): Disposable[] {
  const { workspace } = app
  const tree: Tree = new Tree(app.scheduler, 'ci', () => (tree.visible.value ? perRepository(app, rowsOf) : []))
  const branches = derive(
    () =>
      tree.visible.value &&
      workspace.repositories.value.map(({ rid, reader }) => `${rid} ${reader.updated.value.count}`).join(),
    async (visible) => {
      const read = async (repository: Repository) => {
        const head = repository.branchHead(repository.project.value?.defaultBranch ?? '')
        return [
          repository.rid,
          await head.then((id) => recentCommits(repository.storage, id, 200)).catch(() => []),
        ] as const
      }
      return new Map(await Promise.all((visible ? workspace.repositories.value : []).map(read)))
    },
  )

  const commitRow = (repository: Repository, commit: string, label: string, note: string, id?: string): Row => {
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
                label: `Local run ${local.state}`,
                description: 'on this device only',
                look: { ...ciLooks[local.state], icon: 'vm' },
              },
            ]
          : []),
        ...runs,
        ...ci.problems.map((reason) => problemRow('Could not read CI', reason, { id: reason })),
      ],
    }
  }

  const rowsOf = (repository: Repository): Row[] => {
    const revisions = new Map(
      repository.patches.all.value.flatMap((patch) =>
        patch.revisions.map((revision) => [revision.head, { patch, revision }] as const),
      ),
    )
    const recent = new Set([...localCi.keys(), ...repository.jobs.recentCommits()])
    const onBranch = (branches.result.value?.get(repository.rid) ?? [])
      .filter(({ id }) => recent.has(id))
      .slice(0, commitsShown)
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
          commitRow(repository, revision.head, patch.title, `revision ${revisionNumber(patch, revision.id)}`, patch.id),
        ),
      ),
      ...group(
        'branch',
        repository.project.value?.defaultBranch ?? '',
        onBranch.map(({ id, subject }) => commitRow(repository, id, subject, '')),
      ),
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
  return [tree, branches]
}
