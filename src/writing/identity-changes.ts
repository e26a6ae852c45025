import { Failure } from '../model/failure'
import {
  backedProposal,
  basisOf,
  describeDifferences,
  documentProblem,
  findIdentityRevision,
  makesPublic,
  mayVote,
  mayWithdrawProposal,
  type Identity,
  type IdentityDocument,
  type IdentityRevision,
} from '../model/network/identity'
import { truncate } from '../model/text'
import { refuse } from '../model/validation'
import { proposeIdentity, voteOnIdentity, type Vote } from '../radicle/identity'
import { readSeeding, setSeeding } from '../radicle/policy'
import type { Repository } from '../state/repository'
import { allow } from './intents'
import type { WriteQueue } from './write-queue'

export interface IdentityOutcome {
  identity: Identity
  revision: IdentityRevision
}

/** Why the repository could not work with this change. */
export function changeProblem(
  { refs }: Repository,
  before: IdentityDocument,
  after: IdentityDocument,
): string | undefined {
  return documentProblem(before, after, [...(refs.objects.branch.get(after.defaultBranch)?.keys() ?? [])])
}

/** Why a delegate cannot back another change to the version `parent`. */
export function backingProblem(identity: Identity, parent: string | undefined, nid: string): string | undefined {
  const backed = backedProposal(identity, parent, nid)
  const way = backed?.author === nid ? 'Withdraw it, or wait' : 'Wait'
  return (
    backed &&
    `You already back “${truncate(backed.title, 80)}”, and Radicle counts a delegate for one proposal at a time. ${way} until it is decided.`
  )
}

/** Runs rad, and gives what `find` then sees in storage. rad can fail after it has stored a change. */
async function readBack(
  repository: Repository,
  before: Identity,
  write: Promise<void>,
  find: (identity: Identity) => IdentityRevision | undefined,
): Promise<IdentityOutcome> {
  const failure = await write.then(
    () => undefined,
    (error: unknown) => ({ error }),
  )
  const identity = await repository.identity.read()
  const revision = find(identity)
  if (!revision)
    throw failure ? failure.error : new Failure('rejected', 'rad reported success, but the change is not in storage.')
  if (makesPublic(before.current.document, identity.current.document)) {
    // The node tells the network that it has a public repository only when it is asked to seed it.
    const { rad } = repository.profile
    const seeding = await readSeeding(rad, repository.rid)
    if (seeding !== 'unseeded') await setSeeding(rad, repository.rid, seeding)
  }
  return { identity, revision }
}

/** Proposes `after` in place of `basis`, the version that the person was shown. */
export function proposeChange(
  queue: WriteQueue,
  repository: Repository,
  basis: IdentityRevision,
  after: IdentityDocument,
): Promise<IdentityOutcome> {
  const { rid, profile, people } = repository
  return queue.run(repository, async ({ signing }) => {
    const identity = await repository.identity.read()
    const before = identity.current.document
    refuse(
      identity.current.id === basis.id ? undefined : 'The repository’s identity changed meanwhile. Look at it again.',
    )
    allow(before.delegates.includes(profile.nid), 'a delegate')
    const lines = describeDifferences(before, after, (nid) => people.nameOf(nid))
    refuse(lines.length === 0 ? 'That would change nothing.' : undefined)
    refuse(changeProblem(repository, before, after) ?? backingProblem(identity, basis.id, profile.nid))
    const title = truncate(lines.map((line) => line.replace(/, did:key:\w+$/, '')).join('; '), 120)
    const isNew = ({ id, author }: IdentityRevision) => author === profile.nid && !findIdentityRevision(identity, id)
    const write = proposeIdentity(profile.rad, rid, { title, before, after }, { env: signing })
    return readBack(repository, identity, write, ({ revisions }) => revisions.findLast(isNew))
  })
}

/** Why this peer cannot give this vote. */
export function voteProblem(
  repository: Repository,
  identity: Identity,
  revision: IdentityRevision,
  vote: Vote,
): string | undefined {
  const { nid } = repository.profile
  if (revision.state !== 'active') return `The proposal has been ${revision.state}.`
  if (vote === 'withdraw')
    return mayWithdrawProposal(revision, nid) ? undefined : 'Only its author can withdraw a proposal.'
  if (!mayVote(identity, revision, nid)) return 'Only a delegate can vote on a proposal, and only once.'
  if (vote === 'reject') return undefined
  const before = basisOf(identity, revision).document
  return backingProblem(identity, revision.parent, nid) ?? changeProblem(repository, before, revision.document)
}

export function castVote(queue: WriteQueue, repository: Repository, id: string, vote: Vote): Promise<IdentityOutcome> {
  const { rad, nid } = repository.profile
  const shows = ({ state, accepted, rejected }: IdentityRevision) =>
    vote === 'withdraw' ? state === 'withdrawn' : (vote === 'accept' ? accepted : rejected).includes(nid)
  return queue.run(repository, async ({ signing }) => {
    const identity = await repository.identity.read()
    const revision = findIdentityRevision(identity, id)
    if (!revision) throw new Failure('not-found', 'The proposal is not in this repository.')
    if (shows(revision)) return { identity, revision }
    refuse(voteProblem(repository, identity, revision, vote))
    const write = voteOnIdentity(rad, repository.rid, vote, id, { env: signing })
    return readBack(repository, identity, write, ({ revisions }) =>
      revisions.find((found) => found.id === id && shows(found)),
    )
  })
}
