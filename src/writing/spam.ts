import { randomUUID } from 'node:crypto'
import type { Cob } from '../model/cobs/cob'
import { refuse } from '../model/validation'
import type { Repository } from '../state/repository'
import { perform } from './operations/perform'
import type { WriteQueue } from './write-queue'

export const whoMayDeleteSpam = 'Only delegates can delete spam, and a delegate’s own posts can’t be deleted this way.'

export function spamProblem(delegates: readonly string[] | undefined, own: string, author: string): string | undefined {
  return delegates?.includes(own) && !delegates.includes(author) ? undefined : whoMayDeleteSpam
}

/** All that a peer opened, but for merged patches: deleting one would take a delegate's merge with it. */
export async function openedBy(repository: Repository, author: string): Promise<Cob[]> {
  await repository.reader.loadIssues()
  await repository.reader.refresh()
  const cobs: Cob[] = [...repository.patches.all.value, ...repository.issues.all.value]
  return cobs.filter(
    (cob) => cob.author === author && cob.status !== 'merged' && !(cob.kind === 'patch' && cob.merges.length > 0),
  )
}

/** Blocks a peer, and deletes their patches, issues and notifications from this device. Gives what was deleted. */
export async function deleteAndBlock(queue: WriteQueue, repository: Repository, author: string): Promise<Cob[]> {
  const { profile, project, people, refs } = repository
  let spam: Cob[] = []
  await perform(queue, repository, `spam ${author}`, async (_, earlier) => {
    refuse(spamProblem(project.value?.delegates, profile.nid, author))
    spam = await openedBy(repository, author)
    const about = spam.map(({ kind, id }) => ({ kind, id }))
    // An earlier try is not carried on with, since this one covers what that left, and what has arrived since.
    return {
      id: earlier?.id ?? randomUUID(),
      kind: 'spam',
      title: people.nameOf(author),
      steps: [
        // First, since the next thing fetched from them would bring an item back.
        { type: 'block', nid: author },
        { type: 'clear-notifications', nid: author, about },
        ...about.map((cob) => ({ type: 'delete', cob }) as const),
        // Peers have something to learn only if replies of one's own went too.
        earlier?.steps.at(-1) ?? { type: 'announce', unlessAt: refs.heads.get(profile.nid) ?? '' },
      ],
    }
  })
  return spam
}
