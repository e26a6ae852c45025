import { ciObstacles } from '../../model/ci/ci'
import type { RedTarget } from '../../model/ci/red-target'
import { isActive, type Patch } from '../../model/cobs/patch'
import { append } from '../../model/grouping'
import type { Reason } from '../../model/review/turn'
import { listOf } from '../../model/text'
import type { Repository } from '../../state/repository'
import type { Group } from './cob-list'
import { inOrder, inStacks, type Order } from './order'
import { queueGroups } from './queue-rows'

export const asideLabel = 'Set Aside'

/** In the order in which they are listed. First reviews are many, and would bury what has come back to the user. */
const headings: Record<Reason, string> = {
  'ready to merge': 'Ready to merge',
  'new revision': 'Changed since your review',
  'mentioned you': 'You were mentioned',
  'answered you': 'New replies to you',
  rejected: 'Rejected',
  'CI failed': 'Failing CI',
  conflict: 'In conflict',
  'awaits your answer': 'Waiting for your answer',
  'needs review': 'Not reviewed yet',
}

/** A patch stays ready while CI fails on its target, since it may be the fix. But the person must know. */
export function failingTarget(repository: Repository, patch: Patch): RedTarget | undefined {
  const { turns, targets, project } = repository
  const isReady = turns.reason(patch) === 'ready to merge' || turns.isReady(patch)
  return isReady && project.value ? targets.failure(repository.targetBranchOf(patch)) : undefined
}

function failingNote(repository: Repository, ready: readonly Patch[]): string | undefined {
  const branches = new Set(ready.flatMap((patch) => failingTarget(repository, patch)?.branch ?? []))
  return branches.size > 0 ? `${listOf([...branches])} ${branches.size > 1 ? 'are' : 'is'} failing` : undefined
}

function placeOf({ turns }: Repository, patch: Patch) {
  if (turns.hasLanded(patch)) return 'landed'
  if (patch.status === 'draft') return 'draft'
  const reason = turns.reason(patch)
  return turns.aside.has(patch, reason) ? 'aside' : (reason ?? 'waiting')
}

/** Read reactively. Under Your Turn are just the patches that the badge counts. */
export function patchGroups(
  repository: Repository,
  patches: readonly Patch[],
  { byTurn, order }: { byTurn: boolean; order: Order },
): Group<Patch>[] {
  const { turns, rid } = repository
  const sorted = (some: readonly Patch[]) => inOrder(repository, some, order)
  const withStatus = (wanted: string) => patches.filter(({ status }) => status === wanted)
  const finished = [
    { label: 'Merged', members: withStatus('merged'), sorted },
    { label: 'Archived', members: withStatus('archived'), sorted },
  ]
  const active = sorted(patches.filter(isActive))
  // Whose turn it is cannot be said before the delegates are known.
  if (!byTurn || !repository.project.value) return [{ members: active }, ...finished]

  const places = new Map<string, Patch[]>()
  const inQueue = queueGroups(repository, active)
  const queued = new Set(inQueue.flatMap(({ members }) => members))
  for (const patch of active) if (!queued.has(patch)) append(places, placeOf(repository, patch), patch)
  const group = (label: string, place: string): Group<Patch> => ({
    label,
    members: inStacks(repository, places.get(place) ?? []),
    expanded: true,
    isSettled: () => turns.isJudged,
    note: place === 'ready to merge' ? failingNote(repository, places.get(place) ?? []) : undefined,
  })
  const reasons = Object.entries(headings).map(([reason, label]) => group(label, reason))
  const landed = group('Already Landed', 'landed')
  const markable = landed.members.filter((patch) => turns.mayMarkMerged(patch))
  return [
    ...inQueue,
    { ...group('Your Turn', ''), members: reasons.flatMap(({ members }) => members), headings: reasons },
    {
      ...landed,
      about: 'Their changes are on the target branch already, but they are not marked as merged.',
      row: {
        flags: [markable.length > 0 && 'allLanded'],
        operand: { rid },
        members: () => markable.map((patch) => repository.refOf(patch)),
      },
    },
    group('Waiting on Others', 'waiting'),
    group('Drafts', 'draft'),
    { ...group(asideLabel, 'aside'), expanded: false, about: 'Each of these comes back when it changes.' },
    ...finished,
  ]
}

/** What is true of all open patches, and so is not said on each row. */
export function sharedFacts(repository: Repository): string[] {
  const { ci, patches, people, project } = repository
  const blocked = (project.value?.delegates ?? [])
    .filter((nid) => people.isBlocked(nid))
    .map((nid) => `You blocked ${people.nameOf(nid)}, a delegate, so their work does not arrive.`)
  if (!patches.all.value.some(isActive)) return blocked
  const obstacle = ci.obstacle()
  const texts = { ...ciObstacles, stopped: { text: 'Your node is stopped, so no updates arrive.' } }
  const lacksCi = () => patches.all.value.some((patch) => isActive(patch) && ci.ofPatch(patch).state === 'none')
  return [
    ...blocked,
    !ci.hasAny.value && 'No CI has run on these patches.',
    obstacle && (obstacle === 'stopped' || lacksCi()) && texts[obstacle].text,
  ].filter((fact) => typeof fact === 'string')
}
