import { awaitingMyReview, standingTerms } from '../../model/cobs/filter'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import { CobList } from './cob-list'
import { patchGroups, sharedFacts } from './groups'
import { patchRow } from './patch-rows'

/** What holds in only some of the repositories is said with their names. */
function notice(repositories: readonly Repository[]): string {
  const [first, ...others] = repositories.map(sharedFacts)
  const everywhere = first?.filter((fact) => others.every((facts) => facts.includes(fact))) ?? []
  const elsewhere = repositories.flatMap((repository) =>
    sharedFacts(repository).flatMap((fact) => (everywhere.includes(fact) ? [] : `${repository.name}: ${fact}`)),
  )
  return [...everywhere, ...elsewhere].join(' ')
}

/** The patches are grouped anew when what `regroupings` reads has changed. */
export function patchList(app: App, regroupings: () => unknown = () => gitAnswers(app)): CobList<'patch'> {
  return new CobList(app, {
    kind: 'patch',
    plural: 'patches',
    statuses: ['open', 'draft', 'merged', 'archived'],
    terms: [...standingTerms, awaitingMyReview, 'ci:failed', 'ci:running', 'ci:passed', 'ci:none'],
    groups: (repository, patches) => {
      regroupings()
      return patchGroups(repository, patches, app.settings.get('patches.groupByTurn'))
    },
    notice: () => notice(app.workspace.repositories.value),
    row: (repository, patch, hasDraft) => patchRow(app, repository, patch, hasDraft),
  })
}

/** Changes whenever git has worked out more about the open patches. Read reactively. */
export function gitAnswers({ workspace }: App): string {
  return workspace.repositories.value.map(({ mergeFacts }) => mergeFacts.track()).join()
}

/** On how many patches it is the user's turn. Read reactively. */
export function turnCount({ workspace }: App): number {
  return workspace.repositories.value.flatMap(({ patches, turns }) => (patches.loaded.value ? turns.mine.value : []))
    .length
}
