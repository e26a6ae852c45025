import type { Patch } from '../../model/cobs/patch'
import { append } from '../../model/grouping'
import { isFuture } from '../../model/time'
import type { Repository } from '../../state/repository'

export const orders = {
  activity: { label: 'Activity', first: 'most recently active first' },
  age: { label: 'Age', first: 'oldest first' },
  size: { label: 'Size', first: 'fewest changed lines first' },
} as const

export type Order = keyof typeof orders

/** Authors set their own times, and one that cannot be true must not put a patch on top. */
function openedAt({ revisions: [{ at }] }: Patch): number | undefined {
  return at > 0 && !isFuture(at, Date.now()) ? at : undefined
}

/** `patches` come by activity, which breaks ties. Those whose measure is not known go last. Read reactively. */
export function inOrder({ changes }: Repository, patches: readonly Patch[], order: Order): readonly Patch[] {
  if (order === 'activity') return patches
  const measure = order === 'age' ? openedAt : (patch: Patch) => changes.sizeOf(patch)
  return patches
    .map((patch) => ({ patch, value: measure(patch) ?? Number.MAX_SAFE_INTEGER }))
    .sort((a, b) => a.value - b.value)
    .map(({ patch }) => patch)
}

/** Each stack's patches together and lowest first, at the place of the one that comes first in `patches`. */
export function inStacks({ mergeFacts }: Repository, patches: readonly Patch[]): Patch[] {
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
  return [...stacks.values()].flatMap((stack) => stack.sort((a, b) => heightOf(a) - heightOf(b)))
}
