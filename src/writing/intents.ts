import { randomUUID } from 'node:crypto'
import type { CobRef } from '../model/cobs/cob'
import type { Intent } from '../model/cobs/intent'
import type { Repository } from '../state/repository'
import { actionFor } from './operations/intent-action'
import { perform } from './operations/perform'
import type { WriteQueue } from './write-queue'

export async function applyIntent(
  queue: WriteQueue,
  repository: Repository,
  ref: CobRef,
  intent: Intent,
): Promise<void> {
  const id = randomUUID()
  const owner = { kind: ref.kind, id: ref.id }
  await perform(queue, repository, id, async (writer) => {
    const cob = await writer.current(ref)
    if (!actionFor(cob, intent, repository.actor)) return undefined
    return { id, kind: 'change', owner, title: cob.title, steps: [{ type: 'change', cob: owner, intent, token: id }] }
  })
}
