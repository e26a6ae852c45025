import { awaitingMyReview, standingTerms } from '../../model/cobs/filter'
import type { Patch } from '../../model/cobs/patch'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import { CobList, type Group } from './cob-list'
import { asideLabel, inMyTurn, patchGroups, sharedFacts } from './groups'
import { patchRow } from './patch-rows'
import { retryRow } from './row'

/** What holds in only some of the repositories is said with their names. */
function notice(repositories: readonly Repository[]): string {
  const [first, ...others] = repositories.map(sharedFacts)
  const everywhere = first?.filter((fact) => others.every((facts) => facts.includes(fact))) ?? []
  const elsewhere = repositories.flatMap((repository) =>
    sharedFacts(repository).flatMap((fact) => (everywhere.includes(fact) ? [] : `${repository.name}: ${fact}`)),
  )
  return [...everywhere, ...elsewhere].join(' ')
}

const isSame = <T>(some: readonly T[], others: readonly T[]) =>
  some.length === others.length && some.every((one, index) => one === others[index])

/** What git and CI find arrives late and unasked, so it moves no row while the user `isAtRows`. */
function steadyGroups(app: App, isAtRows: () => boolean) {
  const shown = new WeakMap<Repository, { causes: unknown[]; groups: Group<Patch>[] }>()
  return (repository: Repository, patches: readonly Patch[]): Group<Patch>[] => {
    const groups = patchGroups(repository, patches, app.settings.get('patches.groupByTurn'))
    const aside = groups.find(({ label }) => label === asideLabel)?.members
    const causes = [repository.project.value, aside?.length, ...patches]
    const before = shown.get(repository)
    const moves = () => groups.some(({ members }, index) => !isSame(members, before?.groups[index]?.members ?? []))
    if (before && isSame(before.causes, causes) && moves() && isAtRows()) return before.groups
    shown.set(repository, { causes, groups })
    return groups
  }
}

export function patchList(app: App, isAtRows = () => false): CobList<'patch'> {
  return new CobList(app, {
    kind: 'patch',
    plural: 'patches',
    statuses: ['open', 'draft', 'merged', 'archived'],
    terms: [...standingTerms, awaitingMyReview, 'ci:failed', 'ci:running', 'ci:passed', 'ci:none'],
    groups: steadyGroups(app, isAtRows),
    problems: ({ mergeFacts: { problem } }) =>
      problem.value === undefined
        ? []
        : [retryRow('Could not check for conflicts', problem.value, { id: 'unchecked' })],
    notice: () => notice(app.workspace.repositories.value),
    row: (repository, patch, hasDraft) => patchRow(app, repository, patch, hasDraft),
  })
}

/** On how many patches it is the user's turn. Read reactively. */
export function turnCount({ workspace }: App): number {
  return workspace.repositories.value.flatMap((one) => (one.patches.loaded.value ? inMyTurn(one) : [])).length
}
