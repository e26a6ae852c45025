import {
  currentRevision,
  reviewBy,
  revisionNumber,
  type Patch,
  type Revision,
  type Verdict,
} from '../../model/cobs/patch'
import type { Place } from '../../model/drafts/draft'
import { heldForReview } from '../../model/drafts/place'
import { revisionsToJudge } from '../../model/review/verdicts'
import { count } from '../../model/text'
import type { App } from '../app'
import { requireRevision } from '../diffs/changes'
import { requirePatch, type PatchIds } from '../diffs/diff-ref'

const verdicts = [
  { value: 'accept', icon: 'check', label: 'Accept' },
  { value: 'reject', icon: 'close', label: 'Reject' },
  { value: 'none', icon: 'comment', label: 'No Verdict' },
] as const

/** Someone who has a diff of the latest revision in front is judging that. Anyone else is asked, if there is a doubt. */
async function judgedRevision({ ui }: App, patch: Patch, named: Revision, held: readonly string[]): Promise<Revision> {
  const [latest, tab] = [currentRevision(patch), ui.tabInFront()]
  const offered = revisionsToJudge(patch, named, held)
  if (offered.length === 1 || (named === latest && tab?.id === patch.id && tab.part?.revision === latest.id))
    return named
  const choices = offered.toReversed().map((value) => {
    const comments = held.filter((id) => id === value.id).length
    const facts = [
      value === latest && 'the latest',
      value.id === tab?.part?.revision && 'open in the editor',
      comments > 0 && `has ${count(comments, 'pending comment')}`,
    ]
    return {
      value,
      label: `Revision ${revisionNumber(patch, value.id)}`,
      description: facts.filter(Boolean).join(', '),
    }
  })
  const title = `The latest revision of this patch is now revision ${revisionNumber(patch, latest.id)}`
  return ui.choose('Which revision is your verdict on?', choices, title)
}

/** Asks for the verdict, and opens the page's composer for the summary. Nothing is kept until that is typed in or sent. */
export async function submitReview(app: App, ids: PatchIds & { revision: string }): Promise<void> {
  const { ui, drafts } = app
  const { repository, patch } = requirePatch(app, ids)
  const owner = repository.refOf(patch)
  const held = heldForReview(patch, drafts.of(owner)).map(({ place }) => place.revision)
  const revision = await judgedRevision(app, patch, requireRevision(patch, ids.revision), held)
  const earlier = reviewBy(revision, repository.profile.nid)
  const comments = held.length > 0 ? `, with ${count(held.length, 'pending comment')}` : ''
  const chosen = await ui.choose<Verdict | 'none'>(
    'Your verdict',
    verdicts,
    `${earlier ? 'Update' : 'Submit'} your review of revision ${revisionNumber(patch, revision.id)}${comments}`,
  )
  const place: Place = { type: 'review', revision: revision.id }
  const content = { text: earlier?.body ?? '', verdict: chosen === 'none' ? undefined : chosen }
  ui.showPage({ type: 'cob', ...owner }, { compose: place, content })
}
