import type { Cob } from '../model/cobs/cob'
import { Failure, messageOf } from '../model/failure'
import { count } from '../model/text'
import { refuse } from '../model/validation'
import { deleteCob } from '../radicle/cobs'
import { setPeerPolicy } from '../radicle/policy'
import type { Repository } from '../state/repository'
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

/** Blocks a peer, and deletes their patches, issues and notifications from this device. A second run finishes the first. */
export function deleteAndBlock(queue: WriteQueue, repository: Repository, author: string): Promise<Cob[]> {
  const { rad } = repository.profile
  return queue.run(repository, async ({ signing }) => {
    refuse(spamProblem(repository.project.value?.delegates, repository.profile.nid, author))
    // First, since the next thing fetched from them would bring an item back.
    await setPeerPolicy(rad, 'block', author)
    const spam = await openedBy(repository, author)
    // rad no longer lists the notifications about what has been deleted.
    await repository.inbox.reload()
    await repository.inbox.clear(repository.inbox.spamNumbers(author, spam))
    const failures: unknown[] = []
    for (const cob of spam) {
      try {
        await deleteCob(rad, repository.refOf(cob), { env: signing })
        await repository.store(cob.kind).markDeleted(cob.id)
      } catch (error) {
        failures.push(error)
      }
    }
    if (failures.length === 0) return spam
    const left = count(failures.length, 'item')
    throw new Failure('rejected', `The author is blocked, but ${left} could not be deleted. ${messageOf(failures[0])}`)
  })
}
