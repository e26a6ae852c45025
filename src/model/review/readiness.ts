import { isUnvouched, type Ci } from '../ci/ci'
import { isUnresolved, latestRevision, patchThreads, type Patch } from '../cobs/patch'
import { counts, standingsOn, type OnlyRebased } from './verdicts'

/** What is known about a patch beside its own history. Each is asked for only where it decides something. */
export interface Circumstances {
  delegates: readonly string[]
  onlyRebased: OnlyRebased
  ci: (commit: string) => Ci
  /** Undefined until it has been worked out. */
  conflicts: () => boolean | undefined
  /** Whether it lies on a patch that is not merged. */
  isHeldUp: () => boolean
  /** Whether these words name that person, and can mean nobody else. */
  mentions: (words: { author: string; body: string }, nid: string) => boolean
}

function ciAllows(patch: Patch, { ci }: Circumstances): boolean {
  const latest = ci(latestRevision(patch).head)
  if (latest.state !== 'none' && !isUnvouched(latest)) return latest.state === 'passed'
  // A result never carries over: where CI ran on an earlier revision, it is waited for.
  return patch.revisions.map(({ head }) => ci(head)).every((found) => found.state === 'none' || isUnvouched(found))
}

/** Whether the latest revision can go in. The rules are in docs/turns.md. */
export function isReady(patch: Patch, known: Circumstances): boolean {
  if (patch.status !== 'open' || patch.revisions.every(({ reviews }) => reviews.length === 0)) return false
  const standings = standingsOn(patch, latestRevision(patch), known.delegates, known.onlyRebased)
  // The only delegate's own patch has none but others to accept it.
  const deciding = known.delegates.some((nid) => nid !== patch.author)
    ? standings.filter((one) => one.isDelegate)
    : standings
  return (
    deciding.some((one) => counts(one) && one.verdict === 'accept') &&
    deciding.every(({ verdict }) => verdict === 'accept') &&
    !patchThreads(patch).some(isUnresolved) &&
    ciAllows(patch, known) &&
    !known.isHeldUp() &&
    known.conflicts() === false
  )
}
