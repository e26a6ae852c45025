import * as v from 'valibot'
import { findPost } from '../../model/cobs/cob'
import { Failure } from '../../model/failure'
import type { StepOf } from '../../model/operations/operation'
import { sameText } from '../../model/text'
import { openedBy, ownObjects } from '../../radicle/storage/own'
import { asArgument, openIssue } from '../../radicle/update'
import { actionFor } from './intent-action'
import { ensureSigned, makeOnce, updateOnce, type StepRun } from './step-run'
import { commentUpdate, ownReview, reviewUpdate, textUpdate } from './text-updates'

export async function change(run: StepRun, { cob, intent, token }: StepOf<'change'>): Promise<string> {
  const ref = run.refOf(cob)
  const { writer } = run
  const entry = await updateOnce(run, ref, token, (now) => ({
    actions: [actionFor(now, intent, writer.repository.actor) ?? []].flat(),
  }))
  return entry ?? ''
}

export async function comment(run: StepRun, { draft, review, token }: StepOf<'comment'>): Promise<string> {
  const entry = await updateOnce(run, draft.owner, token, (cob) =>
    commentUpdate(run.attachments, cob, draft, review && run.idOf(review)),
  )
  const posted = findPost(run.writer.repository.require(draft.owner), entry ?? '')?.post
  if (!posted || !sameText(posted.edits[0]?.body, draft.content.text))
    throw new Failure(
      'rejected',
      'The comment could not be read back. The comment that it replies to may have been deleted.',
    )
  return posted.id
}

export async function review(run: StepRun, { patch, revision, content, token }: StepOf<'review'>): Promise<string> {
  const { repository } = run.writer
  const { nid } = repository.profile
  const ref = run.refOf({ kind: 'patch', id: patch })
  await updateOnce(run, ref, token, (cob) => reviewUpdate(run.attachments, cob, revision, content, nid))
  const stored = ownReview(repository.require(ref), revision, nid).review
  if (!stored?.edits.some(({ body }) => sameText(body, content.text)) && !sameText(stored?.body, content.text))
    throw new Failure('rejected', 'The review could not be read back.')
  return stored?.id ?? ''
}

export async function text(run: StepRun, { cob, post, content, token }: StepOf<'text'>): Promise<string> {
  const { actor } = run.writer.repository
  await updateOnce(run, run.refOf(cob), token, (now) =>
    textUpdate(run.attachments, now, run.idOf(post), content, actor),
  )
  return run.idOf(post)
}

const titled = v.object({ type: v.literal('edit'), title: v.string() })

export async function issue(run: StepRun, step: StepOf<'open-issue'>): Promise<string> {
  const { repository, signing } = run.writer
  const { storage, profile, rid } = repository
  // The title tells it from an issue that was opened in a terminal since this step was cut off.
  const hasTitle = (action: unknown) => v.is(titled, action) && sameText(action.title, asArgument(step.title))
  const id = await makeOnce(run, step, {
    list: () => ownObjects(storage, profile.nid, 'issue'),
    choose: async (ids) =>
      (await openedBy(storage, profile.nid, ids)).find(({ actions }) => actions.some(hasTitle))?.id,
    make: () => openIssue(profile.rad, rid, step.title, step.text, { env: signing }),
  })
  await ensureSigned(run, run.refOf({ kind: 'issue', id }))
  return id
}
