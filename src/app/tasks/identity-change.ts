import { Failure } from '../../model/failure'
import {
  audienceOf,
  basisOf,
  describeDifferences,
  describeRevision,
  describeVotes,
  majorityOf,
  makesPublic,
  without,
  type Identity,
  type IdentityDocument,
  type IdentityRevision,
} from '../../model/network/identity'
import { capitalise, count, listOf } from '../../model/text'
import { refuse } from '../../model/validation'
import type { Vote } from '../../radicle/identity'
import type { Repository } from '../../state/repository'
import { castVote, changeProblem, proposeChange, voteProblem } from '../../writing/identity-changes'
import type { App } from '../app'

/** One revision of an identity, as both stood when they were read. */
export interface IdentityChange {
  identity: Identity
  revision: IdentityRevision
}

/** What follows from a change, beyond what it says. */
function consequences({ people, profile }: Repository, before: IdentityDocument, after: IdentityDocument): string[] {
  const names = (nids: readonly string[]) =>
    listOf(nids.map((nid) => (nid === profile.nid ? 'you' : people.nameOf(nid))))
  const [had, has] = [audienceOf(before), audienceOf(after)]
  const gaining = had && has ? without(has, had) : []
  const losing = had && has ? without(had, has) : []
  const staying = without(before.allowed, after.allowed).filter((nid) => has?.includes(nid))
  return [
    makesPublic(before, after) && 'Anyone can then fetch all of its history, patches and issues.',
    makesPublic(after, before) && 'Whoever has fetched it keeps their copy.',
    gaining.length > 0 && `All of its history, patches and issues can then be fetched by ${names(gaining)}.`,
    losing.length > 0 &&
      `From then on, ${names(losing)} will get nothing new. What was already fetched cannot be taken back.`,
    staying.length > 0 && `Delegates always have access, so ${names(staying)} will keep it.`,
    after.delegates.length > before.delegates.length &&
      'From then on, more than half of the delegates must accept each change to the repository’s identity, such as removing a delegate.',
    before.delegates.includes(profile.nid) &&
      !after.delegates.includes(profile.nid) &&
      'You will no longer be a delegate, and only the others can make you one again.',
    before.defaultBranch !== after.defaultBranch &&
      `The change shows with the next push to ${after.defaultBranch}. Open patches will then be merged into that branch.`,
  ].filter((line) => line !== false)
}

interface IdentityQuestion {
  question: string
  button: string
  /** The changes, and how the vote stands. */
  paragraphs: readonly string[]
  before: IdentityDocument
  after: IdentityDocument
}

/** Resolves once the person agrees to sign a change. One that makes the repository public is asked about twice. */
async function confirmChange(
  { ui }: App,
  repository: Repository,
  { question, button, paragraphs, before, after }: IdentityQuestion,
): Promise<void> {
  const detail = [...paragraphs, ...consequences(repository, before, after)].join('\n\n')
  const agreed =
    (await ui.confirm(question, detail, button)) &&
    (!makesPublic(before, after) ||
      (await ui.confirm(
        `Make ${before.name} public for good?`,
        'This cannot be undone. Peers who have fetched it keep their copies, even if you make it private again.',
        'Make Public for Good',
      )))
  if (!agreed) throw new Failure('cancelled', 'The question was dismissed.')
}

/** Signs `after` in place of `shown`, once the person agrees. Gives nothing when the two do not differ. */
export async function changeIdentity(
  app: App,
  { rid, shown, after, button }: { rid: string; shown: IdentityRevision; after: IdentityDocument; button: string },
): Promise<IdentityChange | undefined> {
  const repository = app.workspace.require(rid)
  const before = shown.document
  const lines = describeDifferences(before, after, (peer) => repository.people.nameOf(peer))
  if (lines.length === 0) return undefined
  refuse(changeProblem(repository, before, after))
  const others = majorityOf(before) - 1
  const effect =
    others === 0
      ? 'It takes effect at once.'
      : `It takes effect when ${count(others, 'more delegate has', 'more delegates have')} accepted it.`
  await confirmChange(app, repository, {
    question: `${others === 0 ? 'Change' : 'Propose this change to'} ${before.name}?`,
    button: others === 0 ? button : 'Propose',
    ...{ paragraphs: [lines.join('\n'), effect], before, after },
  })

  return app.ui.busy('Changing the repository’s identity', () => proposeChange(app.queue, repository, shown, after))
}

/** Votes on a proposal as it was shown, once the person agrees. Gives how it stands afterwards. */
export async function voteOnChange(
  app: App,
  { rid, identity, revision, vote }: IdentityChange & { rid: string; vote: Vote },
): Promise<IdentityChange> {
  const repository = app.workspace.require(rid)
  refuse(voteProblem(repository, identity, revision, vote))
  const changes = describeRevision(identity, revision, (nid) => repository.people.nameOf(nid)).join('\n')
  const button = capitalise(vote)
  const question = `${button} this change to ${repository.name}?`
  const paragraphs = [changes, `So far ${describeVotes(identity, revision)}. This cannot be taken back.`]
  const before = basisOf(identity, revision).document
  if (vote === 'accept')
    await confirmChange(app, repository, { question, button, paragraphs, before, after: revision.document })
  else if (!(await app.ui.confirm(question, paragraphs.join('\n\n'), button)))
    throw new Failure('cancelled', 'The question was dismissed.')
  return app.ui.busy('Signing', () => castVote(app.queue, repository, revision.id, vote))
}
