import { findPost, type Cob } from '../../model/cobs/cob'
import { hasReacted } from '../../model/cobs/discussion'
import type { Intent } from '../../model/cobs/intent'
import { patchThreads } from '../../model/cobs/patch'
import { mayChangeStatus, mayResolve, mayWithdraw, owns, type Actor } from '../../model/cobs/permissions'
import { labelProblem, refuse } from '../../model/validation'
import * as actions from '../../radicle/actions'
import { allow, requirePost } from '../rights'

function changed(items: readonly string[], { add, remove }: { add: string[]; remove: string[] }): string[] | undefined {
  const after = [...new Set([...items.filter((item) => !remove.includes(item)), ...add])]
  return after.length === items.length && after.every((item) => items.includes(item)) ? undefined : after
}

/** Undefined when the object is already as wanted, so that a double click writes once. */
export function actionFor(cob: Cob, intent: Intent, actor: Actor): actions.Action | undefined {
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
      refuse(cob.status === 'merged' ? 'The status of a merged patch cannot be changed.' : undefined)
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
