import type { Repository } from '../../state/repository'
import type { App } from '../app'
import type { Item } from './row'

/** The rows of the only repository, or one node for each of several. */
export function perRepository(app: App, rowsOf: (repository: Repository) => Item[]): Item[] {
  const repositories = app.workspace.repositories.value
  if (repositories.length <= 1) return repositories.flatMap(rowsOf)
  return repositories.map((repository) => ({
    id: repository.rid,
    label: repository.name,
    look: { icon: 'repo' },
    expanded: true,
    flags: ['repository'],
    operand: { rid: repository.rid },
    tooltip: () => repository.rid,
    children: () => rowsOf(repository),
  }))
}
