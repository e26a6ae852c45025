import { Failure } from '../../model/failure'
import { findIdentityRevision, type IdentityRevision } from '../../model/network/identity'
import type { StepOf } from '../../model/operations/operation'
import { sameText } from '../../model/text'
import { proposeIdentity, voteOnIdentity, type Vote } from '../../radicle/identity'
import { readSeeding, setSeeding } from '../../radicle/policy'
import { pushBranch } from '../../radicle/push'
import { refName } from '../../radicle/storage/signed-refs'
import { makeOnce, type StepRun } from './step-run'

export function showsVote({ state, accepted, rejected }: IdentityRevision, vote: Vote, nid: string): boolean {
  return vote === 'withdraw' ? state === 'withdrawn' : (vote === 'accept' ? accepted : rejected).includes(nid)
}

/** No update of an identity changes nothing, but any push signs all refs: also one of a branch to where it is. */
async function ensureIdentitySigned({ writer, mustWrite }: StepRun): Promise<void> {
  const { repository, signing } = writer
  const { storage, refs, profile, rid } = repository
  const { nid } = profile
  const isSigned = async () => {
    const tips = await storage.lines(['for-each-ref', '--format=%(objectname)', refName(nid, 'identity', '')])
    const signed = [...refs.objects.identity.values()].map((peers) => peers.get(nid))
    return tips.every((tip) => signed.includes(tip)) || undefined
  }
  const [own] = [...refs.objects.branch].flatMap(([name, peers]) => (peers.has(nid) ? name : []))
  if (own === undefined || (await isSigned())) return
  mustWrite({ halfDone: true })
  const pusher = { git: await repository.diffs.scratch(), profile, rid, signing }
  await writer.store(() => pushBranch(pusher, refs.objects.branch.get(own)?.get(nid) ?? '', own, false), isSigned)
}

export async function propose(run: StepRun, step: StepOf<'propose-identity'>): Promise<string> {
  const { repository, signing } = run.writer
  const { profile, rid, identity } = repository
  const id = await makeOnce(run, step, {
    list: async () =>
      (await identity.read()).revisions
        .filter(
          ({ author, parent, title }) => author === profile.nid && parent === step.basis && sameText(title, step.title),
        )
        .map((revision) => revision.id),
    choose: ([first]) => first,
    make: async () => {
      const { current } = await identity.read()
      if (current.id !== step.basis)
        throw new Failure(
          'moved',
          'The repository’s identity changed meanwhile, so nothing was sent. Look at it, then try again.',
        )
      const after = { ...step.document, allowed: step.document.allowed }
      await proposeIdentity(profile.rad, rid, { ...step, before: current.document, after }, { env: signing })
    },
  })
  await ensureIdentitySigned(run)
  return id
}

export async function vote(run: StepRun, step: StepOf<'vote'>): Promise<string> {
  const { repository, signing } = run.writer
  const { profile, rid, identity } = repository
  const isGiven = async () => {
    const revision = findIdentityRevision(await identity.read(), step.proposal)
    return (revision && showsVote(revision, step.vote, profile.nid)) || undefined
  }
  if (!(await isGiven())) {
    run.mustWrite()
    await run.writer.store(() => voteOnIdentity(profile.rad, rid, step.vote, step.proposal, { env: signing }), isGiven)
  }
  await ensureIdentitySigned(run)
  return step.proposal
}

/** The node tells the network that it has a public repository only when it is asked to seed it. This is announcing. */
export async function seedPublicly({ writer }: StepRun): Promise<string> {
  const { profile, rid, identity } = writer.repository
  if ((await identity.read()).current.document.allowed) return ''
  const seeding = await readSeeding(profile.rad, rid)
  if (seeding !== 'unseeded') await setSeeding(profile.rad, rid, seeding)
  return ''
}
