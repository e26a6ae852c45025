import type { CobRef } from '../model/cobs/cob'
import { Failure } from '../model/failure'
import { refuse } from '../model/validation'
import { deleteCob } from '../radicle/cobs'
import { setPeerPolicy } from '../radicle/policy'
import type { Repository } from '../state/repository'
import { allow } from './rights'
import type { WriteQueue } from './write-queue'

/** Deletes a patch or an issue from this device, and has the node fetch nothing more of its author's. */
export function deleteAndBlock(queue: WriteQueue, repository: Repository, ref: CobRef): Promise<void> {
  const { rad } = repository.profile
  return queue.run(repository, async (writer) => {
    const { author } = await writer.current(ref)
    allow(repository.actor.isDelegate, 'a delegate')
    const isDelegate = repository.requireProject().delegates.includes(author)
    refuse(isDelegate ? 'Its author is a delegate, without whose work the repository cannot be fetched.' : undefined)
    // First, since the next thing fetched from its author would bring it back.
    await setPeerPolicy(rad, 'block', author)
    await deleteCob(rad, ref, { env: writer.signing })
    await repository.reader.refresh()
    const store = repository.store(ref.kind)
    await store.update([ref.id])
    await store.hurry(ref.id)
    if (store.get(ref.id)) throw new Failure('rejected', `Its author is blocked, but rad still lists the ${ref.kind}.`)
  })
}
