import { randomUUID } from 'node:crypto'
import type { CobRef } from '../model/cobs/cob'
import { isUnresolved, patchThreads, type Patch } from '../model/cobs/patch'
import { mayResolve, type Actor } from '../model/cobs/permissions'
import type { Draft } from '../model/drafts/draft'
import type { Step } from '../model/operations/operation'
import { tokenOf } from './publisher'

/**
 * The steps of "Done" on the thread that `post` begins: a reply, and resolving it where Radicle lets `actor`. The reply
 * is `words`, or else says "Done". With no words, a thread that is resolved or gone by now needs no step.
 */
export function doneSteps(owner: CobRef, patch: Patch, actor: Actor, post: string, words?: Draft): Step[] {
  const thread = patchThreads(patch).find(({ root }) => root.id === post)
  if (!thread || (thread.root.resolved && !words)) return []
  const draft: Draft = words ?? {
    ...{ version: 1, id: randomUUID(), savedAt: Date.now() },
    owner: { rid: owner.rid, kind: 'patch', id: patch.id },
    place: { type: 'reply', post },
    content: { text: 'Done' },
  }
  const token = tokenOf(draft)
  const reply: Step = { type: 'comment', draft, token }
  if (!isUnresolved(thread) || !mayResolve(actor, thread)) return [reply]
  const intent = { type: 'resolve', post, resolved: true } as const
  return [reply, { type: 'change', cob: { kind: 'patch', id: patch.id }, intent, token: `${token}-resolve` }]
}
