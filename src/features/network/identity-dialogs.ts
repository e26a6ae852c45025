import { confirm } from '../../editor/notify'
import { Failure } from '../../model/failure'
import { audienceOf, makesPublic, without, type IdentityDocument } from '../../model/network/identity'
import { listOf } from '../../model/text'
import type { Repository } from '../../state/repository'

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
    losing.length > 0 && `Nothing new goes to ${names(losing)}. What was already fetched cannot be taken back.`,
    staying.length > 0 && `A delegate always has access, so it stays for ${names(staying)}.`,
    after.delegates.length > before.delegates.length &&
      'From then on, a change to the identity takes more than half of the delegates, and so does removing one.',
    before.delegates.includes(profile.nid) &&
      !after.delegates.includes(profile.nid) &&
      'You will no longer be a delegate, and only the others can make you one again.',
    before.defaultBranch !== after.defaultBranch &&
      `A node’s git remote moves to ${after.defaultBranch} with the next push to it. Open patches then target it.`,
  ].filter((line) => line !== false)
}

export interface IdentityQuestion {
  question: string
  button: string
  /** The changes, and how the vote stands. */
  paragraphs: readonly string[]
  before: IdentityDocument
  after: IdentityDocument
}

/** Resolves once the person agrees to sign a change. One that makes the repository public is asked about twice. */
export async function confirmChange(
  repository: Repository,
  { question, button, paragraphs, before, after }: IdentityQuestion,
): Promise<void> {
  const detail = [...paragraphs, ...consequences(repository, before, after)].join('\n\n')
  const agreed =
    (await confirm(question, detail, button)) &&
    (!makesPublic(before, after) ||
      (await confirm(
        `Make ${before.name} public for good?`,
        'This cannot be undone. Once a peer has fetched it, making it private again takes nothing back.',
        'Make Public for Good',
      )))
  if (!agreed) throw new Failure('cancelled', 'The question was dismissed.')
}
