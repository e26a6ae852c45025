import { ciObstacles } from '../../model/ci/ci'
import { isActive, type Patch } from '../../model/cobs/patch'
import type { Repository } from '../../state/repository'
import type { Group } from './cob-list'

/** Each stack's patches together and lowest first, at the place of the one that comes first in `patches`. */
export function inStacks({ mergeFacts }: Repository, patches: readonly Patch[]): Patch[][] {
  if (patches.every((patch) => mergeFacts.beneath(patch).length === 0)) return patches.map((patch) => [patch])
  const listed = new Set(patches.map(({ id }) => id))
  const stacks = new Map<string, { patch: Patch; height: number }[]>()
  const beneath = new Map(
    patches.map((patch) => [patch.id, mergeFacts.beneath(patch).filter(({ id }) => listed.has(id))]),
  )
  for (const patch of patches) {
    const path = [patch.id]
    for (let lower = beneath.get(patch.id)?.[0]; lower && !path.includes(lower.id); lower = beneath.get(lower.id)?.[0])
      path.push(lower.id)
    const lowest = path.at(-1) ?? patch.id
    stacks.set(lowest, [...(stacks.get(lowest) ?? []), { patch, height: path.length }])
  }
  return [...stacks.values()].map((stack) => stack.sort((a, b) => a.height - b.height).map(({ patch }) => patch))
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
    { label: 'Not Now', members: [...aside] },
    ...finished,
  ]
}

/** What is true of all open patches, and so is not said on each row. */
export function sharedFacts(repository: Repository): string[] {
  const { ci, patches } = repository
  if (!patches.all.value.some(isActive)) return []
  const obstacle = ci.obstacle()
  const texts = { ...ciObstacles, stopped: { text: 'Your node is stopped, so nothing arrives.' } }
  const lacksCi = () => patches.all.value.some((patch) => isActive(patch) && ci.ofPatch(patch).state === 'none')
  return [
    !ci.hasAny.value && 'No CI has run on these patches.',
    obstacle && (obstacle === 'stopped' || lacksCi()) && texts[obstacle].text,
  ].filter((fact) => typeof fact === 'string')
}
