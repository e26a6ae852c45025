import { recentCommits } from '../../git/history'
import type { CommitSummary } from '../../model/changes/change'
import { ciLooks, ciObstacles } from '../../model/ci/ci'
import { describeRedTarget } from '../../model/ci/red-target'
import { isActive, revisionNumber } from '../../model/cobs/patch'
import { messageOf } from '../../model/failure'
import { count } from '../../model/text'
import type { Repository } from '../../state/repository'
import { derive, type Disposable } from '../../system/reactive'
import type { App } from '../app'
import { commitRow, type ListedCommit } from './ci-commit-row'
import { perRepository } from './per-repository'
import { problemRow, retryRow, type Item, type Row } from './row'

const commitsShown = 30

/** A branch's latest commits, or why they are not known. */
interface Branch {
  name: string
  commits: CommitSummary[]
  problem?: string
}

/** The default branch, and each other one that CI fails on and an open patch goes into. Read reactively. */
function branchesOf({ project, patches, targets }: Repository): string[] {
  const usual = project.value?.defaultBranch
  if (usual === undefined) return []
  const others = patches.all.value.filter(isActive).flatMap(({ targetBranch }) => targetBranch ?? [])
  return [...new Set([usual, ...others.filter((name) => targets.failure(name))])]
}

async function readBranch(repository: Repository, name: string): Promise<Branch> {
  try {
    return { name, commits: await recentCommits(repository.storage, await repository.branchHead(name), 200) }
  } catch (error) {
    return { name, commits: [], problem: messageOf(error) }
  }
}

function notices({ rid, ci, jobs }: Repository, hasCi: boolean, hasLocal: boolean): { first: Row[]; last: Row[] } {
  const obstacle = ci.obstacle()
  const operand = { rid }
  const setUp: Row = {
    id: 'set up',
    label: 'Set Up CI…',
    look: { icon: 'rocket' },
    tooltip: () => 'Write this project’s test script, and try it on this machine.',
    command: 'setUpCi',
    operand,
  }
  const unplaced = `${count(jobs.unplaced, 'CI result')} could not be read`
  return {
    first: [
      ...(hasCi || hasLocal ? [] : [{ id: 'empty', label: 'No CI has run in this repository.' }, setUp]),
      ...(obstacle
        ? [problemRow(ciObstacles[obstacle].fix, ciObstacles[obstacle].text, { command: 'mendCi', operand })]
        : []),
    ],
    last: [
      ...(jobs.unplaced > 0
        ? [problemRow(unplaced, 'It is not known which commit was tested.', { id: 'unplaced' })]
        : []),
      ...(!hasCi && hasLocal ? [setUp] : []),
    ],
  }
}

function rowsOf(app: App, repository: Repository, branches: readonly Branch[]): Row[] {
  const { rid, patches, jobs, ci, targets } = repository
  const revisions = new Map(
    patches.all.value.flatMap((patch) =>
      patch.revisions.map((revision) => [revision.head, { patch, revision }] as const),
    ),
  )
  const local = [...app.localCi].filter(([, result]) => result.rid === rid).reverse()
  const published = [...jobs.recentCommits(), ...ci.reported.value.map(({ commit }) => commit)]
  const recent = new Set([...local.map(([commit]) => commit), ...published])
  const group = (id: string, label: string, commits: ListedCommit[], more: Partial<Row> = {}): Row[] => {
    const rows = commits.slice(0, commitsShown).map((commit) => commitRow(app, repository, commit))
    return rows.length === 0 ? [] : [{ id, label, expanded: true, children: () => rows, ...more }]
  }
  const branchGroup = ({ name, commits, problem }: Branch): Row[] => {
    if (problem !== undefined)
      return [retryRow(`The branch ${name} could not be read`, problem, { id: `branch ${name}` })]
    const red = targets.failure(name)
    const tested = commits.filter(({ id }) => recent.has(id)).map(({ id, subject }) => ({ commit: id, label: subject }))
    const alarm = red && { look: ciLooks.failed, description: 'CI failed', tooltip: () => describeRedTarget(red) }
    return group(`branch ${name}`, name, tested, alarm)
  }
  const ofPatches = [...recent]
    .flatMap((commit) => revisions.get(commit) ?? [])
    .slice(0, commitsShown)
    .map(({ patch, revision }) => ({
      ...{ commit: revision.head, label: patch.title, id: patch.id },
      note: `revision ${revisionNumber(patch, revision.id)}`,
    }))
  const isOnBranch = (commit: string) => branches.some(({ commits }) => commits.some(({ id }) => id === commit))
  const apart = local
    .filter(([commit]) => !revisions.has(commit) && !isOnBranch(commit))
    .map(([commit, { title }]) => ({ commit, label: title, isApart: true }))
  const isRed = ({ name }: Branch) => targets.failure(name) !== undefined
  const { first, last } = notices(
    repository,
    published.length + jobs.unplaced > 0 || repository.reader.updated.value.count === 0,
    local.length > 0,
  )
  const rows = [
    ...branches.filter(isRed).flatMap(branchGroup),
    ...first,
    ...group('local', 'On This Device', apart),
    ...group('patches', 'Patches', ofPatches),
    ...branches.filter((branch) => !isRed(branch)).flatMap(branchGroup),
    ...last,
  ]
  return rows.length > 0 ? rows : [{ id: 'empty', label: 'No patch or recent commit has a CI result.' }]
}

/** Recent runs, by commit and node, for the default branch and for patches. Nothing is read while it is not shown. */
export function ciList(app: App, isShown: () => boolean): Disposable & { rows(): Item[] } {
  const shown = () => (isShown() ? app.workspace.repositories.value : [])
  const read = async (one: Repository) =>
    [one.rid, await Promise.all(branchesOf(one).map((name) => readBranch(one, name)))] as const
  const branches = derive(
    () => JSON.stringify(shown().map((one) => [one.rid, one.reader.updated.value.count, branchesOf(one)])),
    async () => new Map(await Promise.all(shown().map(read))),
  )
  return {
    rows: () =>
      isShown() ? perRepository(app, (one) => rowsOf(app, one, branches.result.value?.get(one.rid) ?? [])) : [],
    dispose: () => branches.dispose(),
  }
}
