import type { StepOf } from '../../model/operations/operation'
import { deleteCob } from '../../radicle/cobs'
import { readPeerPolicies, setPeerPolicy } from '../../radicle/policy'
import type { StepRun } from './step-run'

export async function block({ writer, mustWrite }: StepRun, { nid }: StepOf<'block'>): Promise<string> {
  const { rad } = writer.repository.profile
  if ((await readPeerPolicies(rad)).some((peer) => peer.nid === nid && peer.blocked)) return ''
  mustWrite()
  await setPeerPolicy(rad, 'block', nid)
  return ''
}

/** It comes before the deletions, since rad no longer lists the notifications about what has been deleted. */
export async function clearNotifications(run: StepRun, { nid, about }: StepOf<'clear-notifications'>): Promise<string> {
  const { inbox } = run.writer.repository
  await inbox.reload()
  const numbers = inbox.spamNumbers(nid, about)
  if (numbers.length === 0) return ''
  run.mustWrite()
  await inbox.clear(numbers)
  return ''
}

export async function deleteItem(run: StepRun, step: StepOf<'delete'>): Promise<string> {
  const { repository, signing } = run.writer
  const ref = run.refOf(step.cob)
  const store = repository.store(ref.kind)
  if (ref.kind === 'issue') await repository.reader.loadIssues()
  await run.writer.refresh()
  // Deleting another's patch or issue changes nothing but rad's cache.
  await store.compare()
  const cob = store.get(ref.id)
  // A delegate has merged it since, and deleting it would take that merge along.
  if (cob?.kind === 'patch' && cob.merges.length > 0) return ''
  if (cob || !(store.deleted.has(ref.id) || store.missing.has(ref.id))) {
    run.mustWrite()
    await deleteCob(repository.profile.rad, ref, { env: signing })
    await run.writer.refresh()
  }
  await store.markDeleted(ref.id)
  return ''
}
