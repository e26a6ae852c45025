import { postsOf, type CobRef } from '../../model/cobs/cob'
import { mentionsFor, type Mention } from '../../model/cobs/mentions'
import type { Repository } from '../../state/repository'

/** Who is offered after `@`. Delegates and those who wrote here come first, and blocked peers are left out. */
export function peopleToMention(repository: Repository, about: CobRef | undefined, typed: string): Mention[] {
  const { people, actor, project } = repository
  const cob = about && repository.store(about.kind).get(about.id)
  const writers = cob ? [...postsOf(cob)].map(({ post }) => post.author) : []
  const near = new Set([...(project.value?.delegates ?? []), ...writers])
  return mentionsFor(typed, people.names.value, near).filter(({ nid }) => nid !== actor.nid && !people.isBlocked(nid))
}
