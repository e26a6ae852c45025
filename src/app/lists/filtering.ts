import { descriptionOf, type Cob } from '../../model/cobs/cob'
import { matches, parseFilter, type FilterContext } from '../../model/cobs/filter'
import { isActive } from '../../model/cobs/patch'
import { folded } from '../../model/search/folding'
import { postPassages } from '../../model/search/passages'
import type { Repository } from '../../state/repository'
import type { App } from '../app'

/** Those of a repository's patches or issues that a filter lets through. Read reactively. */
export function filtered<T extends Cob>(
  app: App,
  repository: Repository,
  cobs: readonly T[],
  query: string,
): readonly T[] {
  if (query === '') return cobs
  const { turns, mergeFacts, people } = repository
  const context: FilterContext = {
    me: repository.profile.nid,
    now: () => app.workspace.now.value,
    nameOf: (nid) => people.nameOf(nid),
    ciOf: (patch) => repository.ci.ofPatch(patch).state,
    holds(term, patch) {
      if (term === 'is:conflicting') return mergeFacts.conflicts(patch) === true
      if (term === 'is:landed') return isActive(patch) && mergeFacts.hasLanded(patch) === true
      return term === 'is:ready' ? turns.isReady(patch) : turns.isMine(patch)
    },
    pathsOf: (patch) => repository.changes.pathsOf(patch)?.map(folded),
    commentsOf: (cob) =>
      postPassages(cob).flatMap(({ found: { type, post }, folded: text }) =>
        type === 'revision' || post === descriptionOf(cob) || people.isBlocked(post.author) ? [] : text,
      ),
  }
  const filter = parseFilter(query)
  return cobs.filter((cob) => matches(filter, cob, context))
}
