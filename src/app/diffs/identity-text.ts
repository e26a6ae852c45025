import { Failure } from '../../model/failure'
import {
  basisOf,
  describeVotes,
  findIdentityRevision,
  mayVote,
  mayWithdrawProposal,
} from '../../model/network/identity'
import { truncate } from '../../model/text'
import type { App } from '../app'
import { votesOn } from '../lists/repository-rows'

/** One side of the diff that shows a change to an identity. Both are addressed by the revision that it shows. */
export interface IdentitySide {
  rid: string
  revision: string
  side: string
}

/** The document, under how the vote stands. That is on both sides, so that it does not show as a change. */
export async function identityText({ workspace }: App, { rid, revision: id, side }: IdentitySide): Promise<string> {
  const repository = await workspace.read(rid)
  const identity = repository.identity.value.value ?? (await repository.identity.read())
  const revision = findIdentityRevision(identity, id)
  if (!revision) throw new Failure('not-found', 'The proposal is not in this repository.')
  const before = revision.parent === undefined ? '' : basisOf(identity, revision).text
  const votes = votesOn(repository, identity, revision).map(({ verdict, name, did }) => `  ${verdict}: ${name}, ${did}`)
  const about = [truncate(revision.title, 200), describeVotes(identity, revision), ...votes]
  return `${about.map((line) => `// ${line}\n`).join('')}${side === 'old' ? before : revision.text}`
}

/** Which buttons the diff has, as its menus test for them. Reactive. */
export function actionsOn({ workspace }: App, shown: IdentitySide | undefined): string {
  const repository = shown && workspace.find(shown.rid)
  const identity = repository?.identity.value.value
  const revision = identity && findIdentityRevision(identity, shown?.revision)
  if (!revision) return ''
  const { nid } = repository.profile
  return [mayVote(identity, revision, nid) && 'vote', mayWithdrawProposal(revision, nid) && 'withdraw']
    .filter(Boolean)
    .join()
}
