import type { Patch } from '../../model/cobs/patch'
import { describeHeld, describeWaiting, type Waiting } from '../../model/merging/queue'
import type { Repository } from '../../state/repository'
import type { Look, Row } from './row'

const states: Record<Waiting['state'], { text: string; look: Look }> = {
  making: { text: 'preparing', look: { icon: 'sync~spin', color: 'yellow' } },
  testing: { text: 'testing', look: { icon: 'sync~spin', color: 'yellow' } },
  pushing: { text: 'pushing', look: { icon: 'sync~spin', color: 'green' } },
  waiting: { text: 'waiting', look: { icon: 'clock', color: 'gray' } },
  paused: { text: 'paused', look: { icon: 'debug-pause', color: 'yellow' } },
}

/** In place of CI's tick, which is about the revision alone. */
const failedBadge = { text: '✗', meaning: 'Fails when merged', alarming: true }

/** The groups at the top of the list. Their members are to be left out of the other groups. Read reactively. */
export function queueGroups({ mergeQueue }: Repository, patches: readonly Patch[]) {
  const [waiting, held] = [mergeQueue.waiting.value, mergeQueue.held.value]
  const queued = new Set(waiting.flatMap(({ entry }) => patches.find(({ id }) => id === entry.patch) ?? []))
  const failed = held.size === 0 ? [] : patches.filter((patch) => mergeQueue.hasFailed(patch))
  return [
    { label: 'Merge Queue', members: [...queued], expanded: true },
    { label: 'Held Back', members: failed, expanded: true },
  ]
}

/** A patch's row, with how it stands in the merge queue if it does. Read reactively. */
export function withQueueState({ mergeQueue }: Repository, patch: Patch, row: Row): Row {
  const [waiting, held] = [mergeQueue.waitingOf(patch.id), mergeQueue.held.value.get(patch.id)]
  const saying = (text: string, sentence: string): Row => ({
    ...row,
    description: [text, row.description].filter(Boolean).join(' · '),
    spoken: `${row.spoken ?? row.label}, ${text}`,
    tooltip: () => [sentence, row.tooltip?.()].filter(Boolean).join('\n\n'),
    flags: [...(row.flags ?? []), waiting ? 'queued' : mergeQueue.hasFailed(patch) && 'heldBack'],
  })
  if (waiting)
    return { ...saying(states[waiting.state].text, describeWaiting(waiting)), look: states[waiting.state].look }
  if (!held) return row
  if (held.setback.type === 'failed')
    return {
      ...saying('fails when merged', describeHeld(held)),
      look: { icon: 'error', color: 'red' },
      badge: failedBadge,
    }
  return saying('left the queue', describeHeld(held))
}
