import { ciObstacles } from '../../model/ci/ci'
import { isActive, type Patch } from '../../model/cobs/patch'
import { append } from '../../model/grouping'
import type { Repository } from '../../state/repository'
import type { Group } from './cob-list'

export const asideLabel = 'Not Now'

/** Each stack's patches together and lowest first, at the place of the one that comes first in `patches`. */
function inStacks({ mergeFacts }: Repository, patches: readonly Patch[]): Patch[][] {
  const listed = new Set(patches.map(({ id }) => id))
  const places = new Map<string, { lowest: string; height: number }>()
  const stacks = new Map<string, Patch[]>()
  for (const patch of patches) {
    // Down to the first patch whose place is known, so that each is visited once.
    const path = new Set<string>()
    let lower: Patch | undefined = patch
    while (lower && !places.has(lower.id) && !path.has(lower.id)) {
      path.add(lower.id)
      lower = mergeFacts.lower(lower, ({ id }) => listed.has(id))
    }
    let place = lower && places.get(lower.id)
    for (const id of [...path].reverse())
      places.set(id, (place = { lowest: place?.lowest ?? id, height: (place?.height ?? 0) + 1 }))
    append(stacks, place?.lowest ?? patch.id, patch)
  }
  const heightOf = ({ id }: Patch) => places.get(id)?.height ?? 0
  return [...stacks.values()].map((stack) => stack.sort((a, b) => heightOf(a) - heightOf(b)))
}

/** The patches on which it is the user's turn. No one waits for them whom they have blocked. */
export function inMyTurn({ turns, people }: Repository): Patch[] {
  return turns.mine.value.filter(({ author }) => !people.isBlocked(author))
}

export function patchGroups(repository: Repository, patches: readonly Patch[], byTurn: boolean): Group<Patch>[] {
  const withStatus = (wanted: string) => patches.filter(({ status }) => status === wanted)
  const finished = [
    { label: 'Merged', members: withStatus('merged') },
    { label: 'Archived', members: withStatus('archived') },
  ]
  // Whose turn it is cannot be said before the delegates are known.
  if (!byTurn || !repository.project.value) return [{ members: patches.filter(isActive) }, ...finished]
  const { turns } = repository
  const reasons = new Map(withStatus('open').map((patch) => [patch, turns.reason(patch)]))
  const aside = new Set(
    [...reasons].filter(([patch, reason]) => turns.aside.has(patch, reason)).map(([patch]) => patch),
  )
  const stacks = inStacks(
    repository,
    [...reasons.keys()].filter((patch) => !aside.has(patch)),
  )
  const isMine = (stack: Patch[]) => stack.some((patch) => reasons.get(patch))
  // First reviews are many, and would bury what has come back to the user.
  const isUnbegun = (stack: Patch[]) =>
    stack.every((patch) => (reasons.get(patch) ?? 'needs review') === 'needs review')
  const mine = stacks.filter(isMine).sort((a, b) => Number(isUnbegun(a)) - Number(isUnbegun(b)))
  return [
    { label: 'Your Turn', members: mine.flat(), expanded: true },
    { label: 'Waiting on Others', members: stacks.filter((stack) => !isMine(stack)).flat(), expanded: true },
    { label: 'Drafts', members: inStacks(repository, withStatus('draft')).flat(), expanded: true },
    { label: asideLabel, members: [...aside] },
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
  const texts = { ...ciObstacles, stopped: { text: 'Your node is stopped, so nothing arrives.' } }
  const lacksCi = () => patches.all.value.some((patch) => isActive(patch) && ci.ofPatch(patch).state === 'none')
  return [
    ...blocked,
    !ci.hasAny.value && 'No CI has run on these patches.',
    obstacle && (obstacle === 'stopped' || lacksCi()) && texts[obstacle].text,
  ].filter((fact) => typeof fact === 'string')
}
