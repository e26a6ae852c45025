import { reviewBy, revisionNumber, type Verdict } from '../../model/cobs/patch'
import { isInline, type Place } from '../../model/drafts/draft'
import { count } from '../../model/text'
import type { App } from '../app'
import { requireRevision } from '../diffs/changes'
import { requirePatch, type PatchIds } from '../diffs/diff-ref'
import { chooseRevision } from '../pick'

const verdicts = [
  { value: 'accept', icon: 'check', label: 'Accept' },
  { value: 'reject', icon: 'close', label: 'Reject' },
  { value: 'none', icon: 'comment', label: 'No Verdict' },
] as const

/** Asks for a verdict and a summary. The review is of the revision that has pending comments, else of `revision`. */
export async function submitReview(app: App, ids: PatchIds & { revision: string }): Promise<void> {
  const { ui, drafts } = app
  const { repository, patch } = requirePatch(app, ids)
  const owner = repository.refOf(patch)
  const pending = drafts
    .of(owner)
    .filter(isInline)
    .filter(({ place }) => place.pending)
  const waiting = patch.revisions.filter(({ id }) => pending.some(({ place }) => place.revision === id))
  const revision =
    waiting.length > 0
      ? await chooseRevision(app, repository, patch, 'Which revision’s review?', waiting)
      : requireRevision(patch, ids.revision)
  const place: Place = { type: 'review', revision: revision.id }
  const earlier = reviewBy(revision, repository.profile.nid)
  const content = drafts.get(owner, place)?.content ?? { text: earlier?.body ?? '' }
  const comments = count(pending.filter((draft) => draft.place.revision === revision.id).length, 'pending comment')
  const chosen = await ui.choose<Verdict | 'none'>(
    'Your verdict',
    verdicts,
    `${earlier ? 'Update' : 'Submit'} your review of revision ${revisionNumber(patch, revision.id)}, with ${comments}`,
  )
  const verdict = chosen === 'none' ? undefined : chosen
  const keep = (text: string) => drafts.save(owner, place, { ...content, text, verdict })
  keep(content.text)
  // An input box holds one line, and would drop the breaks of a longer summary.
  if (content.text.includes('\n')) {
    ui.showPage({ type: 'cob', ...owner }, { compose: place })
    return
  }
  const problem = (text: string) => {
    keep(text)
    return !verdict && text.trim() === '' ? 'A review with no verdict needs a summary.' : undefined
  }
  keep(await ui.input({ prompt: verdict ? 'A summary, if you like' : 'A summary', value: content.text, problem }))
  // Retry sends the draft as it is, without the questions.
  const send = (): Promise<unknown> =>
    ui
      .busy('Submitting the review', () => app.publisher.send(repository, owner, place))
      .catch((error: unknown) => {
        ui.report('submit the review, which is kept as a draft', error, { retry: send })
      })
  await send()
}
