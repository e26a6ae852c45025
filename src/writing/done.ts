import { randomUUID } from 'node:crypto'
import type { CobRef } from '../model/cobs/cob'
import { isUnresolved, patchThreads, type Patch } from '../model/cobs/patch'
import { mayResolve, type Actor } from '../model/cobs/permissions'
import type { Draft } from '../model/drafts/draft'
import type { Step } from '../model/operations/operation'
import type { Repository } from '../state/repository'
import { perform } from './operations/perform'
import { tokenOf } from './publisher'
import { requirePost } from './rights'
import type { WriteQueue } from './write-queue'

/** Resolves the thread that `post` begins, where it is open and Radicle lets `actor`. */
export function resolveSteps(patch: Patch, actor: Actor, post: string): Step[] {
  const thread = patchThreads(patch).find(({ root }) => root.id === post)
  if (!thread || !isUnresolved(thread) || !mayResolve(actor, thread)) return []
  const intent = { type: 'resolve', post, resolved: true } as const
  return [{ type: 'change', cob: { kind: 'patch', id: patch.id }, intent, token: randomUUID() }]
}

/** Replies "Done" to the thread that `post` begins, and resolves it. One that is resolved or gone by now needs no step. */
export function doneSteps(owner: CobRef, patch: Patch, actor: Actor, post: string): Step[] {
  if (!patchThreads(patch).some(({ root }) => root.id === post && !root.resolved)) return []
  const draft: Draft = {
    ...{ version: 1, id: randomUUID(), savedAt: Date.now() },
    owner: { rid: owner.rid, kind: 'patch', id: patch.id },
    place: { type: 'reply', post },
    content: { text: 'Done' },
  }
  return [{ type: 'comment', draft, token: tokenOf(draft) }, ...resolveSteps(patch, actor, post)]
}

/** A thread's own "Done", as one operation. */
export async function markDone(queue: WriteQueue, repository: Repository, id: string, post: string): Promise<void> {
  const owner = { ...repository.refOf({ kind: 'patch', id }), kind: 'patch' } as const
  await perform(queue, repository, `done ${post}`, async (writer, earlier) => {
    if (earlier) return earlier
    requirePost(await writer.current(owner), post)
    const patch = repository.require(owner)
    const steps = doneSteps(owner, patch, repository.actor, post)
    return steps.length > 0 ? { id: randomUUID(), kind: 'comment', owner, title: patch.title, steps } : undefined
  })
}
