import type { CobRef } from '../../model/cobs/cob'
import type { Patch } from '../../model/cobs/patch'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import { CobList, type Group } from './cob-list'
import { asideLabel, patchGroups, sharedFacts } from './groups'
import { orders } from './order'
import { patchRow } from './patch-rows'
import { withQueueState } from './queue-rows'
import { retryRow } from './row'

const judgingMs = 10_000

/** What holds in only some of the repositories is said with their names. */
function notice(repositories: readonly Repository[]): string {
  const [first, ...others] = repositories.map(sharedFacts)
  const everywhere = first?.filter((fact) => others.every((facts) => facts.includes(fact))) ?? []
  const elsewhere = repositories.flatMap((repository) =>
    sharedFacts(repository).flatMap((fact) => (everywhere.includes(fact) ? [] : `${repository.name}: ${fact}`)),
  )
  return [...everywhere, ...elsewhere].join(' ')
}

function orderNotice({ settings }: App): string {
  const order = settings.get('patches.sortBy')
  return order === 'activity' ? '' : `Sorted by ${order}, ${orders[order].first}.`
}

const isSame = <T>(some: readonly T[], others: readonly T[]) =>
  some.length === others.length && some.every((one, index) => one === others[index])

const layoutOf = (groups: readonly Group<Patch>[]): unknown[] =>
  groups.flatMap(({ label, members, headings }) => [label, ...(headings ? layoutOf(headings) : members)])

/** What git and CI find arrives late and unasked, so it moves no row while the user `isAtRows`. */
function steadyGroups(app: App, isAtRows: () => boolean) {
  const shown = new WeakMap<Repository, { causes: unknown[]; groups: Group<Patch>[] }>()
  return (repository: Repository, patches: readonly Patch[]): Group<Patch>[] => {
    const [byTurn, order] = [app.settings.get('patches.groupByTurn'), app.settings.get('patches.sortBy')]
    const groups = patchGroups(repository, patches, { byTurn, order })
    const aside = groups.find(({ label }) => label === asideLabel)?.members
    const { project, mergeQueue } = repository
    const queued = [mergeQueue.waiting.value.length, mergeQueue.held.value.size]
    const causes = [project.value, byTurn, order, aside?.length, ...queued, ...patches]
    const before = shown.get(repository)
    const moves = () => !isSame(layoutOf(groups), layoutOf(before?.groups ?? []))
    if (before && isSame(before.causes, causes) && moves() && isAtRows()) return before.groups
    shown.set(repository, { causes, groups })
    return groups
  }
}

export function patchList(app: App, isAtRows = () => false): CobList<'patch'> {
  return new CobList(app, {
    kind: 'patch',
    plural: 'patches',
    groups: steadyGroups(app, isAtRows),
    problems: ({ mergeFacts: { problem } }) =>
      problem.value === undefined
        ? []
        : [retryRow('Could not check for conflicts', problem.value, { id: 'unchecked' })],
    notice: () => [orderNotice(app), notice(app.workspace.repositories.value)].filter(Boolean).join(' '),
    row: (repository, patch, hasDraft) => withQueueState(repository, patch, patchRow(app, repository, patch, hasDraft)),
  })
}

/** On how many patches it is the user's turn, once that is known. Read reactively. */
export function turnCount({ workspace }: App): number {
  const known = workspace.repositories.value.filter(({ patches, turns }) => patches.loaded.value && turns.isJudged)
  return known.reduce((sum, { turns }) => sum + turns.mine.value.length, 0)
}

/** The patches under Your Turn, from top to bottom. It waits for git to say which have landed. */
export async function myTurnInOrder({ workspace, settings, scheduler }: App): Promise<CobRef[]> {
  await scheduler.until(() => workspace.repositories.value.every(({ turns }) => turns.isJudged), judgingMs)
  const order = settings.get('patches.sortBy')
  return workspace.repositories.value.flatMap((repository) =>
    patchGroups(repository, repository.turns.mine.value, { byTurn: true, order }).flatMap(({ members }) =>
      members.map((patch) => repository.refOf(patch)),
    ),
  )
}
