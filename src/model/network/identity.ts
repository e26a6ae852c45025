import { didOf } from '../ids'
import { count } from '../text'

/** What a repository's identity says, as far as the editor changes it. */
export interface IdentityDocument {
  name: string
  description: string
  defaultBranch: string
  delegates: readonly string[]
  /** How many delegates must agree on a merge. */
  threshold: number
  /** Who besides the delegates may have a private repository. Undefined for a public one. */
  allowed: readonly string[] | undefined
}

/** One version of the identity: proposed, in force, past or turned down. */
export interface IdentityRevision {
  id: string
  parent: string | undefined
  title: string
  description: string
  author: string
  at: number
  state: 'active' | 'accepted' | 'rejected' | 'withdrawn'
  document: IdentityDocument
  /** All of the document as JSON, with the parts that `document` leaves out. */
  text: string
  /** Those parts alone, in a form that can be compared. */
  rest: string
  accepted: readonly string[]
  rejected: readonly string[]
}

export interface Identity {
  current: IdentityRevision
  /** Oldest first. */
  revisions: readonly IdentityRevision[]
}

/** Everyone who may have a private repository. Undefined for a public one. */
export function audienceOf({
  delegates,
  allowed,
}: Pick<IdentityDocument, 'delegates' | 'allowed'>): string[] | undefined {
  return allowed && [...new Set([...delegates, ...allowed])]
}

/** A change to the identity takes a majority of the delegates, whatever the threshold for merges is. */
export function majorityOf({ delegates }: IdentityDocument): number {
  return Math.floor(delegates.length / 2) + 1
}

export function findIdentityRevision(identity: Identity, id: string | undefined): IdentityRevision | undefined {
  return identity.revisions.find((revision) => revision.id === id)
}

/** The version that a revision changes, whose delegates vote on it. The first stands on itself. */
export function basisOf(identity: Identity, revision: IdentityRevision): IdentityRevision {
  return findIdentityRevision(identity, revision.parent) ?? revision
}

export function openProposals(identity: Identity): IdentityRevision[] {
  return identity.revisions.filter(({ state }) => state === 'active')
}

export function mayVote(identity: Identity, revision: IdentityRevision, nid: string): boolean {
  const hasVoted = [...revision.accepted, ...revision.rejected].includes(nid)
  return revision.state === 'active' && !hasVoted && basisOf(identity, revision).document.delegates.includes(nid)
}

export function mayWithdrawProposal(revision: IdentityRevision, nid: string): boolean {
  return revision.state === 'active' && revision.author === nid
}

/** Radicle lets a delegate back only one of the proposals that change the same version. */
export function backedProposal(
  identity: Identity,
  parent: string | undefined,
  nid: string,
): IdentityRevision | undefined {
  return openProposals(identity).find((revision) => revision.parent === parent && revision.accepted.includes(nid))
}

export function describeVotes(identity: Identity, revision: IdentityRevision): string {
  if (revision.state !== 'active') return revision.state
  const needed = majorityOf(basisOf(identity, revision).document)
  const rejections = revision.rejected.length > 0 ? `, ${revision.rejected.length} rejected` : ''
  return `${revision.accepted.length} accepted, ${needed} needed${rejections}`
}

export function makesPublic(before: IdentityDocument, after: IdentityDocument): boolean {
  return before.allowed !== undefined && after.allowed === undefined
}

export function without(items: readonly string[] = [], others: readonly string[] = []): string[] {
  return items.filter((item) => !others.includes(item))
}

/** A line for each difference. A peer is given with its whole DID, since anyone can take any alias. */
export function describeDifferences(
  before: IdentityDocument,
  after: IdentityDocument,
  nameOf: (nid: string) => string,
): string[] {
  const who = (nid: string) => `${nameOf(nid)}, ${didOf(nid)}`
  const text = (what: string, field: 'name' | 'description' | 'defaultBranch') =>
    before[field] !== after[field] &&
    `Change the ${what} from ${JSON.stringify(before[field])} to ${JSON.stringify(after[field])}`
  return [
    makesPublic(before, after) && 'Make the repository public',
    makesPublic(after, before) && 'Make the repository private',
    ...without(after.delegates, before.delegates).map((nid) => `Add the delegate ${who(nid)}`),
    ...without(before.delegates, after.delegates).map((nid) => `Remove the delegate ${who(nid)}`),
    before.threshold !== after.threshold &&
      `Require ${count(after.threshold, 'delegate')} for a merge, instead of ${before.threshold}`,
    ...without(after.allowed, before.allowed).map((nid) => `Allow ${who(nid)}`),
    ...(after.allowed ? without(before.allowed, after.allowed) : []).map((nid) => `Disallow ${who(nid)}`),
    text('name', 'name'),
    text('description', 'description'),
    text('default branch', 'defaultBranch'),
  ].filter((line) => line !== false)
}

/** What a revision does, told from the documents and not from its title, which its author chose. */
export function describeRevision(
  identity: Identity,
  revision: IdentityRevision,
  nameOf: (nid: string) => string,
): string[] {
  const basis = basisOf(identity, revision)
  const more = basis.rest === revision.rest ? [] : ['Change other parts of the identity, which the diff shows']
  return [...describeDifferences(basis.document, revision.document, nameOf), ...more]
}

const mostBytes = 255
const isTooLong = (text: string) => new TextEncoder().encode(text).length > mostBytes

export function nameProblem(name: string): string | undefined {
  if (!/^[\p{L}\p{N}._-]+$/u.test(name)) return 'A name can have only letters, digits, dots, dashes and underscores.'
  return isTooLong(name) ? `A name can be at most ${mostBytes} bytes long.` : undefined
}

export function descriptionProblem(description: string): string | undefined {
  return isTooLong(description) ? `A description can be at most ${mostBytes} bytes long.` : undefined
}

/**
 * Why the repository could not work with this document. With fewer delegates holding the default branch than the
 * threshold it has no head, and peers refuse to fetch it. `holders` are the peers who have published that branch.
 */
export function documentProblem(
  before: IdentityDocument,
  after: IdentityDocument,
  holders: readonly string[],
): string | undefined {
  const { delegates, threshold, defaultBranch } = after
  if (delegates.length === 0) return 'A repository needs at least one delegate.'
  if (!Number.isInteger(threshold) || threshold < 1 || threshold > delegates.length)
    return `The threshold must be between 1 and the number of delegates, ${delegates.length}.`
  const holding = delegates.filter((nid) => holders.includes(nid)).length
  const matters =
    threshold > before.threshold ||
    defaultBranch !== before.defaultBranch ||
    without(before.delegates, delegates).length > 0
  if (matters && holding < threshold) {
    const lacking = without(delegates, holders).map(didOf).join(', ')
    return `${count(threshold, 'delegate')} must have published ${defaultBranch}, and this device has it from ${holding}. It is missing from ${lacking}, who can run “git push rad ${defaultBranch}”.`
  }
  return (after.name === before.name ? undefined : nameProblem(after.name)) ?? descriptionProblem(after.description)
}
