import { randomUUID } from 'node:crypto'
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
import type { Step } from '../model/operations/operation'
import { truncate } from '../model/text'
import { refuse } from '../model/validation'
import type { Vote } from '../radicle/identity'
import type { Repository } from '../state/repository'
import { hashOf } from '../system/files'
import { showsVote } from './operations/identity-steps'
import { perform } from './operations/perform'
import { allow } from './rights'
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
    `You already back “${truncate(backed.title, 80)}”, and Radicle lets a delegate back only one proposal at a time. ${way} until it is decided.`
  )
}

async function outcomeOf(repository: Repository, id: string | undefined): Promise<IdentityOutcome> {
  const identity = await repository.identity.read()
  const revision = findIdentityRevision(identity, id)
  if (!revision) throw new Failure('not-found', 'The proposal is not in this repository.')
  return { identity, revision }
}

function ifMadePublic(before: IdentityDocument, after: IdentityDocument): Step[] {
  return makesPublic(before, after) ? [{ type: 'seed-publicly' }] : []
}

/** Proposes `after` in place of `basis`, the version that the person was shown. */
export async function proposeChange(
  queue: WriteQueue,
  repository: Repository,
  basis: IdentityRevision,
  after: IdentityDocument,
): Promise<IdentityOutcome> {
  const { profile, people } = repository
  const done = await perform(queue, repository, `identity ${hashOf(basis.id, after)}`, async (_, earlier) => {
    if (earlier) return earlier
    const identity = await repository.identity.read()
    const before = identity.current.document
    refuse(
      identity.current.id === basis.id
        ? undefined
        : 'The repository’s identity changed meanwhile, so nothing was sent. Look at it, then try again.',
    )
    allow(before.delegates.includes(profile.nid), 'a delegate')
    const lines = describeDifferences(before, after, (nid) => people.nameOf(nid))
    refuse(lines.length === 0 ? 'That would change nothing.' : undefined)
    refuse(changeProblem(repository, before, after) ?? backingProblem(identity, basis.id, profile.nid))
    const title = truncate(lines.map((line) => line.replace(/, did:key:\w+$/, '')).join('; '), 120)
    const document = { ...after, delegates: [...after.delegates], allowed: after.allowed && [...after.allowed] }
    const propose = { type: 'propose-identity', basis: basis.id, title, document } as const
    return { id: randomUUID(), kind: 'identity', title, steps: [propose, ...ifMadePublic(before, after)] }
  })
  return outcomeOf(repository, done?.steps[0]?.made)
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

export async function castVote(
  queue: WriteQueue,
  repository: Repository,
  id: string,
  vote: Vote,
): Promise<IdentityOutcome> {
  await perform(queue, repository, `vote ${id} ${vote}`, async (_, earlier) => {
    const { identity, revision } = await outcomeOf(repository, id)
    if (earlier || showsVote(revision, vote, repository.profile.nid)) return earlier
    refuse(voteProblem(repository, identity, revision, vote))
    const after = vote === 'accept' ? ifMadePublic(identity.current.document, revision.document) : []
    return {
      id: randomUUID(),
      kind: 'identity',
      title: revision.title,
      steps: [{ type: 'vote', proposal: id, vote }, ...after],
    }
  })
  return outcomeOf(repository, id)
}
