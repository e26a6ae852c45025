import type { CobRef } from '../../model/cobs/cob'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import type { PageSource } from './source'

export function newIssueOwner(rid: string): CobRef {
  return { rid, kind: 'issue', id: '' }
}

export function newIssueSource(app: App, repository: Repository): PageSource {
  const owner = newIssueOwner(repository.rid)
  return {
    owner,
    view: () => ({
      type: 'compose',
      what: 'issue',
      heading: `New issue in ${repository.name}`,
      place: { type: 'new' },
      initial: { title: '', text: '' },
      targets: [],
    }),
    commits: () => [],
    send: (place) => app.publisher.send(repository, owner, place),
    dispose: () => undefined,
  }
}
