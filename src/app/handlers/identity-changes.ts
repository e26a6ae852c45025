import { Failure } from '../../model/failure'
import { shortId } from '../../model/ids'
import {
  describeVotes,
  findIdentityRevision,
  mayVote,
  mayWithdrawProposal,
  openProposals,
  type IdentityRevision,
} from '../../model/network/identity'
import { truncate } from '../../model/text'
import type { Vote } from '../../radicle/identity'
import type { App } from '../app'
import { command, type Handlers } from '../commands/handler'
import type { Operand } from '../commands/operand'
import { pickRepository } from '../pick'
import { voteOnChange } from '../tasks/identity-change'

/** The tabs that show a change to an identity as a diff. */
export interface ChangeTabs {
  inFront(): Operand | undefined
  open(rid: string, revision: string, title: string): PromiseLike<unknown>
}

async function pickChange(app: App, operand: Operand, vote?: Vote) {
  const repository = await pickRepository(app, operand)
  const identity = await repository.identity.read()
  const { nid } = repository.profile
  const fits = (revision: IdentityRevision) =>
    vote === 'withdraw' ? mayWithdrawProposal(revision, nid) : mayVote(identity, revision, nid)
  const offered = vote ? openProposals(identity).filter(fits) : [...identity.revisions].reverse()
  const named = findIdentityRevision(identity, operand.revision)
  if (!named && offered.length === 0)
    throw new Failure(
      'invalid',
      vote === 'withdraw' ? 'You have no open proposal to withdraw.' : 'No proposal is waiting for your vote.',
    )
  const choices = offered.map((value) => ({
    value,
    label: truncate(value.title, 200),
    description: [shortId(value.id), repository.people.nameOf(value.author), describeVotes(identity, value)].join(
      ' · ',
    ),
  }))
  return {
    rid: repository.rid,
    identity,
    revision: named ?? (await app.ui.choose('Which change to the repository’s identity?', choices)),
  }
}

/** Opening a change to a repository's identity, and voting on a proposed one. */
export function identityChangeHandlers(app: App, tabs: ChangeTabs): Handlers {
  const voting = (vote: Vote) =>
    command(`${vote} the proposal`, async (operand) => {
      const inFront = operand.revision === undefined ? tabs.inFront() : undefined
      const after = await voteOnChange(app, { ...(await pickChange(app, inFront ?? operand, vote)), vote })
      if (after.revision.state === 'active')
        app.ui.inform(`Your vote is recorded: ${describeVotes(after.identity, after.revision)}.`)
      else app.ui.mention(`The proposal is ${after.revision.state}`)
    })

  return {
    openIdentityChange: command('open the change', async (operand) => {
      const { rid, revision } = await pickChange(app, operand)
      await tabs.open(rid, revision.id, `${truncate(revision.title, 40)} (identity ${shortId(revision.id)})`)
    }),
    acceptIdentityChange: voting('accept'),
    rejectIdentityChange: voting('reject'),
    withdrawIdentityChange: voting('withdraw'),
  }
}
