import { didOf, shortNid } from '../../model/ids'
import {
  basisOf,
  describeRevision,
  describeVotes,
  mayVote,
  mayWithdrawProposal,
  openProposals,
  type Identity,
  type IdentityRevision,
} from '../../model/network/identity'
import { count, truncate } from '../../model/text'
import type { SeedStatus } from '../../radicle/node'
import type { Repository } from '../../state/repository'
import type { Operand } from '../commands/operand'
import type { RowFlag } from '../commands/when'
import { problemRow, type Row } from './row'

const verdictLooks = {
  accepted: { icon: 'check', color: 'green' },
  rejected: { icon: 'close', color: 'red' },
  'not voted': { icon: 'circle-large', color: 'gray' },
} as const

/** How each delegate who may vote on a revision has voted. */
export function votesOn({ people }: Repository, identity: Identity, revision: IdentityRevision) {
  return basisOf(identity, revision).document.delegates.map((nid) => {
    const against = revision.rejected.includes(nid) ? 'rejected' : 'not voted'
    const verdict: keyof typeof verdictLooks = revision.accepted.includes(nid) ? 'accepted' : against
    return { nid, verdict, name: people.nameOf(nid), did: didOf(nid) }
  })
}

export function group(label: string, members: Row[], more: Partial<Row> = {}): Row {
  return {
    // Under another id, or the view would keep it collapsed when it gets its first member.
    id: members.length > 0 ? label : `${label}, empty`,
    label,
    description: `${members.length}`,
    ...(members.length > 0 && { children: () => members }),
    ...more,
  }
}

function proposalRow(repository: Repository, identity: Identity, revision: IdentityRevision): Row {
  const { rid, profile, people } = repository
  const title = truncate(revision.title, 200)
  const votes = votesOn(repository, identity, revision).map(({ nid, verdict, name, did }): Row => ({
    id: nid,
    label: name,
    description: `${verdict} · ${did}`,
    look: verdictLooks[verdict],
    flags: ['peer'],
    operand: { nid },
  }))
  return {
    id: revision.id,
    label: title,
    description: describeVotes(identity, revision),
    look: { icon: 'request-changes', color: 'yellow' },
    flags: [
      mayVote(identity, revision, profile.nid) && 'vote',
      mayWithdrawProposal(revision, profile.nid) && 'withdraw',
    ],
    operand: { rid, revision: revision.id },
    command: 'openIdentityChange',
    expanded: true,
    children: () => votes,
    tooltip: () =>
      [
        title,
        truncate(revision.description, 300),
        `Proposed by ${people.nameOf(revision.author)}, ${didOf(revision.author)}`,
        ...describeRevision(identity, revision, (nid) => people.nameOf(nid)),
      ]
        .filter(Boolean)
        .join('\n'),
  }
}

/** What a repository's identity says, and what is proposed for it. `seeds` is undefined while the node cannot be asked. */
export function identityRows(repository: Repository, seeds: readonly SeedStatus[] | undefined): Row[] {
  const { rid, profile, people } = repository
  const [identity, problem] = [repository.identity.value.value, repository.identity.problem.value]
  if (problem !== undefined) return [problemRow('Could not read the identity', problem)]
  if (!identity) return []
  const { name, description, defaultBranch, delegates, threshold, allowed } = identity.current.document
  const manages = delegates.includes(profile.nid)

  const standing = (nid: string) => {
    if (nid === profile.nid) return 'you'
    if (people.isBlocked(nid)) return 'blocked, so their work does not arrive'
    // The seeds tell about a public repository. And the node knows who has our changes only once we have made some.
    if (!allowed || !seeds || !repository.refs.heads.has(profile.nid)) return undefined
    const seed = seeds.find((found) => found.nid === shortNid(nid))
    return seed ? (seed.inSync ? 'has your changes' : 'lacks your changes') : 'not known to have it'
  }
  const peerRow = (nid: string, ...flags: (RowFlag | false)[]): Row => ({
    id: nid,
    label: people.nameOf(nid),
    description: [standing(nid), didOf(nid)].filter(Boolean).join(' · '),
    look: people.isBlocked(nid) ? { icon: 'circle-slash', color: 'red' } : { icon: 'person' },
    flags: ['peer', people.isBlocked(nid) && 'blocked', ...(manages ? flags : [])],
    operand: { rid, nid },
  })
  const detail = (field: NonNullable<Operand['field']>, label: string, value: string): Row => ({
    id: field,
    label,
    description: truncate(value, 255),
    flags: [manages && 'detail'],
    operand: { rid, field },
  })
  const proposals = openProposals(identity).map((revision) => proposalRow(repository, identity, revision))
  const managed = (flag: RowFlag): Partial<Row> => ({ expanded: true, flags: [manages && flag], operand: { rid } })
  // Radicle refuses every fetch that leaves it with fewer delegates than the threshold.
  const heard = delegates.filter(
    (nid) => !people.isBlocked(nid) && (nid === profile.nid || repository.refs.heads.has(nid)),
  )
  const needed = heard.length < threshold ? delegates.filter((nid) => people.isBlocked(nid)) : []
  const stalled = needed.map((nid) =>
    problemRow('Nobody’s work arrives', `Click to unblock ${people.nameOf(nid)}`, {
      id: `needed ${nid}`,
      command: 'unblock',
      operand: { nid },
      tooltip: () =>
        `Your node fetches nothing of ${name} while ${people.nameOf(nid)} is blocked, since too few delegates are left.`,
    }),
  )
  return [
    ...stalled,
    ...(proposals.length > 0 ? [group('Proposed Changes', proposals, { expanded: true })] : []),
    {
      id: 'details',
      label: allowed ? 'Private' : 'Public',
      description: truncate(description, 255),
      look: { icon: allowed ? 'lock' : 'globe' },
      flags: [manages && 'detail', manages && allowed && 'private'],
      operand: { rid },
      children: () => [
        detail('name', 'Name', name),
        detail('description', 'Description', description),
        detail('defaultBranch', 'Default Branch', defaultBranch),
      ],
    },
    group(
      'Delegates',
      delegates.map((nid) => peerRow(nid, delegates.length > 1 && 'delegate')),
      {
        ...managed('delegates'),
        description: `${threshold} of ${delegates.length} to merge`,
        tooltip: () => `A patch lands when ${count(threshold, 'delegate has', 'delegates have')} merged it.`,
      },
    ),
    ...(allowed
      ? [
          group(
            'Allowed Peers',
            allowed.map((nid) => peerRow(nid, 'allowed', !delegates.includes(nid) && 'candidate')),
            managed('audience'),
          ),
        ]
      : []),
  ]
}
