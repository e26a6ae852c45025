import { count, truncate } from '../text'
import type { Operation, Step } from './operation'

/** What the person is told of a write that was cut off. */
export interface Progress {
  id: string
  heading: string
  done: string[]
  left: string[]
  /** Whether a part of the first step that is left has been done. */
  halfDone: boolean
  problem?: string | undefined
}

const subjects: Record<Operation['kind'], string> = {
  comment: 'Your comment on',
  edit: 'Your edit of',
  review: 'Your review of',
  change: 'Your change to',
  issue: 'The new issue',
  patch: 'The new patch',
  revision: 'The new revision of',
  merge: 'The merge of',
  rebase: 'The rebase of',
  identity: 'The identity change',
  spam: 'The removal of spam by',
  result: 'Publishing the test result of',
}

/** `times` is how many steps in a row have the same type. */
function words(step: Step, times: number): string {
  switch (step.type) {
    case 'change':
      return 'save the change'
    case 'comment':
      return times > 1 || step.review ? `post ${count(times, 'comment')}` : 'post the comment'
    case 'review':
      return 'post the verdict and summary'
    case 'text':
      return 'save the full text'
    case 'open-issue':
      return 'open the issue'
    case 'open-patch':
      return 'open the patch'
    case 'push-revision':
      return times > 1 ? `push ${times} revisions` : 'push the revision'
    case 'link-branch':
      return `link your branch ${step.branch} to the patch`
    case 'push-branch':
      return `move ${step.branch}`
    case 'add-revision':
      return 'add the rebased commits as a revision'
    case 'mark-merged':
      return times > 1 ? `mark ${times} patches as merged` : 'mark the patch as merged'
    case 'tidy':
      return 'remove the files of the merge'
    case 'propose-identity':
      return 'propose the change'
    case 'vote':
      return step.vote === 'withdraw' ? 'withdraw the proposal' : 'give your vote'
    case 'start-run':
      return 'record the run'
    case 'end-run':
      return 'record its result'
    case 'seed-publicly':
      return 'tell the network about the repository'
    case 'block':
      return 'block the author'
    case 'clear-notifications':
      return 'clear their notifications'
    case 'delete':
      return `delete ${count(times, 'patch or issue', 'patches and issues')}`
    case 'announce':
      return 'announce it'
  }
}

function listed(steps: readonly Step[]): string[] {
  const byType = new Map<string, Step[]>()
  for (const step of steps) byType.set(step.type, [...(byType.get(step.type) ?? []), step])
  return [...byType.values()].flatMap(([first, ...others]) => (first ? words(first, others.length + 1) : []))
}

export function progressOf({ id, kind, title, steps, problem, halfDone = false }: Operation): Progress {
  // An announcement between two steps is only for a CI broker on this node, and tidying publishes nothing.
  const shown = steps.filter(({ type }, index) => !['announce', 'tidy'].includes(type) || index === steps.length - 1)
  return {
    id,
    heading: `${subjects[kind]} “${truncate(title, 60)}” is not finished.`,
    done: listed(shown.filter(({ made }) => made !== undefined)),
    left: listed(shown.filter(({ made }) => made === undefined)),
    halfDone,
    problem,
  }
}

/** Everything but the heading, a sentence to a line. */
export function describeProgress({ done, left, halfDone, problem }: Progress): string[] {
  return [
    done.length > 0
      ? `Done: ${done.join(', ')}.`
      : halfDone
        ? 'Its first step is only partly done.'
        : 'Nothing is done yet.',
    `Left to do: ${left.join(', ')}.`,
    ...(problem === undefined ? [] : [`Why it stopped: ${problem}`]),
  ]
}
