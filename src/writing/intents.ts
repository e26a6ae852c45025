import { findPost, type Cob, type CobRef, type Found } from '../model/cobs/cob'
import { hasReacted } from '../model/cobs/discussion'
import type { Intent } from '../model/cobs/intent'
import { patchThreads } from '../model/cobs/patch'
import { mayChangeStatus, mayResolve, mayWithdraw, owns, type Actor } from '../model/cobs/permissions'
import { Failure } from '../model/failure'
import { labelProblem, refuse } from '../model/validation'
import * as actions from '../radicle/actions'
import type { Repository } from '../state/repository'
import type { WriteQueue } from './write-queue'

export function requirePost(cob: Cob, id: string): Found {
  const found = findPost(cob, id)
  if (found) return found
  throw new Failure('not-found', 'What this refers to has been deleted.')
}

export function allow(allowed: boolean, who: string): void {
  if (!allowed) throw new Failure('invalid', `Only ${who} can do that.`)
}

function changed(items: readonly string[], { add, remove }: { add: string[]; remove: string[] }): string[] | undefined {
  const after = [...new Set([...items.filter((item) => !remove.includes(item)), ...add])]
  return after.length === items.length && after.every((item) => items.includes(item)) ? undefined : after
}

/** Undefined when the object is already as wanted, so that a double click writes once. */
function actionFor(cob: Cob, intent: Intent, actor: Actor): actions.Action | undefined {
  switch (intent.type) {
    case 'react': {
      const found = requirePost(cob, intent.post)
      if (hasReacted(found.post, intent.emoji, actor.nid) === intent.active) return undefined
      return actions.react(found, intent.emoji, intent.active)
    }
    case 'delete': {
      const found = findPost(cob, intent.post)
      if (!found) return undefined
      allow(owns(actor, found.post), 'its author')
      const stays =
        found.type === 'revision' && cob.kind === 'patch'
          ? !mayWithdraw(actor, cob, found.post)
          : found.post.id === cob.id
      refuse(stays ? 'A description, a first revision or a merged revision cannot be removed.' : undefined)
      return actions.redact(found)
    }
    case 'resolve': {
      const thread = cob.kind === 'patch' ? patchThreads(cob).find(({ root }) => root.id === intent.post) : undefined
      allow(
        thread !== undefined && mayResolve(actor, thread),
        'a delegate, or the author of a review’s thread or of the revision,',
      )
      return thread?.root.resolved === intent.resolved
        ? undefined
        : actions.resolve(requirePost(cob, intent.post), intent.resolved)
    }
    case 'status':
      if (cob.status === intent.status) return undefined
      refuse(cob.status === 'merged' ? 'A merged patch keeps its status.' : undefined)
      allow(mayChangeStatus(actor, cob), 'the author or a delegate')
      return actions.lifecycle(intent.status)
    case 'labels': {
      allow(actor.isDelegate, 'a delegate')
      for (const label of intent.add) refuse(labelProblem(label))
      const labels = changed(cob.labels, intent)
      return labels && actions.label(labels)
    }
    case 'assignees': {
      allow(actor.isDelegate, 'a delegate')
      const assignees = changed(cob.assignees, intent)
      return assignees && actions.assign(assignees)
    }
  }
}

export async function applyIntent(
  queue: WriteQueue,
  repository: Repository,
  ref: CobRef,
  intent: Intent,
): Promise<void> {
  await queue.run(repository, async (writer) => {
    const action = actionFor(await writer.current(ref), intent, repository.actor)
    if (!action) return
    await writer.write(ref, { actions: [action] })
    // Radicle ignores some actions without a word, such as archiving a patch whose merges disagree.
    if (intent.type === 'status' && (await writer.current(ref)).status !== intent.status) {
      throw new Failure('rejected', 'Radicle did not accept the new status.')
    }
  })
}
