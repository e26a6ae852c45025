import { currentRevision, revisionNumber, type Patch, type Review, type Revision, type Verdict } from '../cobs/patch'
import { count } from '../text'

/** Whether a later revision changes nothing but an earlier one's base. */
export type OnlyRebased = (from: Revision, to: Revision) => boolean

/** Someone's last verdict, as it bears on one revision. It is only ever shown: nothing is signed in their name. */
export interface Standing {
  reviewer: string
  isDelegate: boolean
  verdict: Verdict
  review: Review
  givenOn: Revision
  since: 'unchanged' | 'rebased' | 'changed'
}

/** Delegates first. An author's verdict on their own work is left out. */
export function standingsOn(
  patch: Patch,
  revision: Revision,
  delegates: readonly string[],
  onlyRebased: OnlyRebased,
): Standing[] {
  const last = new Map<string, Omit<Standing, 'since'>>()
  for (const givenOn of patch.revisions.slice(0, patch.revisions.indexOf(revision) + 1)) {
    // A verdict on a bystander's revision says nothing about the author's.
    if (givenOn !== revision && ![patch.author, revision.author].includes(givenOn.author)) continue
    for (const review of givenOn.reviews) {
      const { author: reviewer, verdict } = review
      if (verdict && reviewer !== patch.author && reviewer !== givenOn.author)
        last.set(reviewer, { reviewer, isDelegate: delegates.includes(reviewer), verdict, review, givenOn })
    }
  }
  const since = (from: Revision) =>
    from === revision ? 'unchanged' : onlyRebased(from, revision) ? 'rebased' : 'changed'
  return [...last.values()]
    .map((standing): Standing => ({ ...standing, since: since(standing.givenOn) }))
    .sort((a, b) => Number(b.isDelegate) - Number(a.isDelegate))
}

/** The revisions that someone who is shown `shown`, and holds comments on the revisions `held`, may mean to judge. */
export function revisionsToJudge(patch: Patch, shown: Revision, held: readonly string[]): Revision[] {
  const ids = [shown.id, currentRevision(patch).id, ...held]
  return patch.revisions.filter(({ id }) => ids.includes(id))
}

export function counts({ since }: Standing): boolean {
  return since !== 'changed'
}

/** Such as "1 delegate accepted", "2 others rejected". */
export function tally(standings: readonly Standing[]): string[] {
  return [true, false].flatMap((isDelegate) =>
    (['reject', 'accept'] as const).flatMap((verdict) => {
      const { length } = standings.filter(
        (one) => counts(one) && one.isDelegate === isDelegate && one.verdict === verdict,
      )
      return length > 0 ? `${count(length, isDelegate ? 'delegate' : 'other')} ${verdict}ed` : []
    }),
  )
}

/** The verdicts given on this very revision. */
export function describeVerdicts(patch: Patch, revision: Revision, delegates: readonly string[]): string[] {
  return tally(standingsOn(patch, revision, delegates, () => false))
}

export function describeStanding(
  patch: Patch,
  { verdict, isDelegate, givenOn, since }: Standing,
  name: string,
): string {
  const on = `revision ${revisionNumber(patch, givenOn.id)}`
  const when = {
    unchanged: '',
    rebased: `, on ${on}; only rebased since`,
    changed: `, on an earlier revision (${revisionNumber(patch, givenOn.id)}); changed since`,
  }
  return `${verdict === 'accept' ? 'Accepted' : 'Rejected'} by ${name}${isDelegate ? ' (delegate)' : ''}${when[since]}`
}
