import type { Ci } from '../../model/ci/ci'
import { statusLook } from '../../model/cobs/cob'
import { isActive, type Patch } from '../../model/cobs/patch'
import type { Reason } from '../../model/review/turn'
import type { Repository } from '../../state/repository'
import type { Look } from './row'

// Each has a shape of its own, so that none rests on its colour.
const looks = {
  landed: { icon: 'check-all', color: 'purple' },
  conflicting: { icon: 'warning', color: 'yellow' },
  failed: { icon: 'error', color: 'red' },
  ready: { icon: 'pass-filled', color: 'green' },
  twin: { icon: 'copy', color: 'yellow' },
} satisfies Record<string, Look>

const reasonLooks: Partial<Record<Reason, Look>> = {
  'ready to merge': looks.ready,
  'new revision': { icon: 'request-changes', color: 'blue' },
  'mentioned you': { icon: 'mention', color: 'blue' },
  'answered you': { icon: 'comment-discussion', color: 'blue' },
  'awaits your answer': { icon: 'comment-discussion', color: 'blue' },
  rejected: { icon: 'thumbsdown', color: 'red' },
}

/** It is asked only once git has said what conflicts or has landed, which the list needs sooner. Read reactively. */
export function twinsOf({ turns, changes }: Repository, patch: Patch): Patch[] {
  return isActive(patch) && turns.isJudged ? changes.sameChangeAs(patch) : []
}

/** A long title hides the row's words, so its icon tells what matters most. Until git has answered, it is the plain one. */
export function patchLook(repository: Repository, patch: Patch, ci: Ci): Look {
  const { turns, mergeFacts } = repository
  if (!isActive(patch)) return statusLook(patch)
  if (turns.hasLanded(patch)) return looks.landed
  if (mergeFacts.conflicts(patch)) return looks.conflicting
  if (ci.state === 'failed' && !ci.untrusted) return looks.failed
  const reason = turns.reason(patch)
  return (
    (reason && reasonLooks[reason]) ??
    (turns.isReady(patch) ? looks.ready : twinsOf(repository, patch).length > 0 ? looks.twin : statusLook(patch))
  )
}
