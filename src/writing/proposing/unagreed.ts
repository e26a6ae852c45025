import { randomUUID } from 'node:crypto'
import type { Git } from '../../git/git'
import type { UnagreedBranch } from '../../model/changes/push-plan'
import { ruleFor } from '../../model/merging/branch-rules'
import type { IdentityRevision } from '../../model/network/identity'
import type { Step } from '../../model/operations/operation'
import { count } from '../../model/text'
import { refuse } from '../../model/validation'
import { rulesWith } from '../../radicle/branch-rule'
import type { Repository } from '../../state/repository'
import { backingProblem } from '../identity-changes'
import { perform } from '../operations/perform'
import { ownRef } from '../pushing'
import { allow } from '../rights'
import type { WriteQueue } from '../write-queue'
import { targetBranches, type Source } from './plan'

const mostBranches = 50

function explain(repository: Repository, name: string): Pick<UnagreedBranch, 'reason' | 'mayAllow'> {
  const { nid, isDelegate } = repository.actor
  const { allowed, threshold } = ruleFor(repository.requireProject(), name)
  if (allowed.length > 0)
    return {
      reason: `It has a rule, but ${count(threshold, 'person', 'people')} of those whom it names must still publish the branch under it.`,
      mayAllow: allowed.includes(nid) && repository.refs.objects.branch.get(name)?.has(nid) === true,
    }
  const reason = 'The repository’s identity has no rule that says who may merge into it.'
  return { reason: isDelegate ? reason : `${reason} Ask a delegate to add one.`, mayAllow: isDelegate }
}

/** The branches that delegates have published and that cannot be a patch's target, and whether `head` was begun on one. */
export async function unagreedBranches({ repository, branch }: Source, joint: Git, head: string, target: string) {
  const [targets, agreed] = await Promise.all([targetBranches(repository), repository.branchHead(target)])
  const { delegates } = repository.requireProject()
  const published = [...repository.refs.objects.branch]
    .map(([name, tips]) => ({ name, tip: delegates.map((nid) => tips.get(nid)).find(Boolean) }))
    .filter(({ name, tip }) => tip !== undefined && !targets.includes(name))
  const found: UnagreedBranch[] = []
  for (const { name, tip = '' } of published.slice(0, mostBranches)) {
    const fork = await joint.ask(['merge-base', tip, head]).catch(() => undefined)
    // One's own published copy of the branch is the patch's work, and no place for it to go.
    const isOwnCopy = name === branch && repository.refs.objects.branch.get(name)?.has(repository.profile.nid)
    if (fork === undefined || fork === head || isOwnCopy) continue
    // A branch that has no commit of its own yet shows only by where it stands.
    const isOrigin =
      !(await joint.isAncestor(fork, agreed)) ||
      (fork === tip && fork === (await joint.ask(['merge-base', agreed, head])))
    found.push({ name, ...(isOrigin && explain(repository, name)) })
  }
  return found
}

/**
 * Makes a branch one that patches can target. With `basis`, the identity that was shown, it first proposes a rule for
 * it. Radicle records an agreed head only at a push, so one's own copy is pushed again to where it is.
 */
export async function allowPatches(
  queue: WriteQueue,
  repository: Repository,
  branch: string,
  basis?: IdentityRevision,
) {
  await perform(queue, repository, `rule ${branch}`, async (_, earlier) => {
    if (earlier) return earlier
    const title = `Let the delegates merge into ${branch}`
    const steps: Step[] = []
    if (basis) {
      const { nid, isDelegate } = repository.actor
      const { delegates, allowed } = basis.document
      allow(isDelegate, 'a delegate')
      refuse(backingProblem(await repository.identity.read(), basis.id, nid))
      const document = { ...basis.document, delegates: [...delegates], allowed: allowed && [...allowed] }
      steps.push({ type: 'propose-identity', basis: basis.id, title, document, rules: rulesWith(basis, branch) })
    }
    const tip = await ownRef(repository, `refs/heads/${branch}`)
    if (tip !== undefined) steps.push({ type: 'push-branch', branch, tip, agreed: tip, latest: {}, force: false })
    return { id: randomUUID(), kind: 'identity', title, steps }
  })
}
