import { randomUUID } from 'node:crypto'
import { passGate, type Clearance } from '../../compare/gate'
import { bringCommits, keepCommit } from '../../git/branches'
import type { Git } from '../../git/git'
import { isActive, latestRevision, revisionNumber } from '../../model/cobs/patch'
import { Failure } from '../../model/failure'
import type { Agreement } from '../../model/merging/landing'
import type { Operation, Step } from '../../model/operations/operation'
import type { Repository } from '../../state/repository'
import type { WorkingCopy } from '../../state/working-copy'
import { performShown, type Planned } from '../operations/perform'
import { askPrePush, ownRef } from '../pushing'
import type { Signer } from '../signer'
import type { WriteQueue } from '../write-queue'
import { followTarget, type Followed } from './follow'
import { agreementOn, holds, type Target } from './target'

export interface Merger {
  repository: Repository
  copy: WorkingCopy
  queue: WriteQueue
  signer: Signer
  /** Stops hooks and signing. Once the push has begun, it is seen through. */
  signal?: AbortSignal | undefined
  /** Whether an editor holds unsaved changes to the working copy's files. */
  hasUnsavedEdits?: (() => boolean) | undefined
}

/** A merge to record in a patch. */
export interface Mark {
  patch: string
  revision: string
  commit: string
  /** Set when `commit` is the revision rebased onto this base, which is then added as a revision of its own. */
  rebasedOn?: string | undefined
}

export interface Made {
  tip: string
  marks: Mark[]
}

export type MergeResult = ({ type: 'merged' } | { type: 'waiting'; agreement: Agreement }) & {
  branch: string
  /** The commit that was pushed. */
  tip: string
  local: Followed
  /** The branch that keeps the commits which the push replaced. */
  kept?: string | undefined
}

/** The steps that record merges, from the operation's step number `first` on. */
function recording(repository: Repository, marks: readonly Mark[], branch: string, first: number): Step[] {
  const steps: Step[] = []
  for (const { patch, revision, commit, rebasedOn: base } of marks) {
    const mark = { type: 'mark-merged', patch, revision, commit, token: randomUUID() } as const
    if (base === undefined) steps.push(mark)
    else {
      const note = `Revision ${revisionNumber(repository.require({ kind: 'patch', id: patch }), revision)}, rebased onto ${branch}`
      const added = { step: first + steps.length }
      steps.push(
        { type: 'add-revision', patch, base, head: commit, note, token: randomUUID() },
        { ...mark, revision: added },
      )
    }
  }
  return steps
}

/** Moves the local branch after a merge whose steps are done, and says what is true now. */
export async function concludeMerge(
  { repository, copy, hasUnsavedEdits }: Pick<Merger, 'repository' | 'copy' | 'hasUnsavedEdits'>,
  operation: Operation | undefined,
): Promise<MergeResult> {
  const push = operation?.steps.find((step) => step.type === 'push-branch')
  const patch = repository.require({ kind: 'patch', id: operation?.owner?.id ?? '' })
  const own = patch.merges.find(({ author }) => author === repository.profile.nid)
  if (!push || !own)
    throw new Failure(
      'rejected',
      'The branch was pushed, but Radicle did not record the merge. Use “Mark as Merged” on the patch’s page.',
    )
  const { branch, tip } = push
  const kept = push.force && push.own !== undefined ? await keepCommit(copy.git, push.own) : undefined
  const local = await followTarget(repository, copy, branch, hasUnsavedEdits)
  const moved = await holds(repository, await repository.branchHead(branch), own.commit)
  if (moved && patch.status === 'merged') return { type: 'merged', branch, tip, local, kept }
  const agreement = agreementOn(repository, patch, own)
  return {
    type: 'waiting',
    agreement: { ...agreement, needed: Math.max(1, agreement.needed) },
    branch,
    tip,
    local,
    kept,
  }
}

/** What is to be pushed. `source` holds the commits, and the trees of the clearances. */
export interface Push extends Made {
  source: Git
  clearance: Clearance
  /** Where several merges go in one push, the tip of each one before the last. */
  before?: readonly { tip: string; clearance: Clearance }[]
}

async function planOf(
  { repository, copy }: Merger,
  id: string,
  { branch, stray, agreed }: Target,
  { tip, marks, source }: Push,
): Promise<Planned> {
  if (stray !== undefined) {
    await bringCommits(copy.git, repository.storage, [stray])
    await keepCommit(copy.git, stray)
  }
  const commonDir = source.dir === (await repository.diffs.scratch()).dir ? undefined : copy.layout.commonDir
  const patches = marks.map(({ patch }) => repository.require({ kind: 'patch', id: patch })).filter(isActive)
  const latest = Object.fromEntries(patches.map((patch) => [patch.id, latestRevision(patch).id]))
  const own = await ownRef(repository, `refs/heads/${branch}`)
  const push: Step[] = [
    { type: 'push-branch', branch, tip, commonDir, latest, agreed, own, force: stray !== undefined },
    // This one is for a CI broker on the same node, which has nothing to test unless the branch moves.
    ...(own === tip ? [] : [{ type: 'announce' } as const]),
  ]
  const owner = { kind: 'patch', id } as const
  const tidying = [...new Set([id, ...Object.keys(latest)])].map((patch) => ({ type: 'tidy', patch }) as const)
  const steps: Step[] = [...push, ...recording(repository, marks, branch, push.length), ...tidying]
  return { id: randomUUID(), kind: 'merge', owner, title: repository.require(owner).title, steps }
}

/**
 * Pushes what `make` makes to the target if it passes the gate, records the merges, and says what is true afterwards.
 * `confirm` throws if the facts are not those that were shown.
 */
export async function land<Facts extends { target: Target }>(
  merger: Merger,
  patch: string,
  confirm: () => Promise<Facts>,
  make: (facts: Facts) => Promise<Push>,
  key = `merge ${patch}`,
): Promise<MergeResult> {
  const { repository, copy, queue, signal } = merger
  const prepare = async (facts: Facts) => {
    const push = await make(facts)
    const { tip, source } = push
    const to = `refs/heads/${facts.target.branch}`
    for (const made of [...(push.before ?? []), push]) await passGate(source, made.tip, made.clearance)
    if ((await ownRef(repository, to)) !== tip) await askPrePush(repository, copy, source, { commit: tip, to }, signal)
    return (_: unknown, { target }: Facts) => planOf(merger, patch, target, push)
  }
  return concludeMerge(merger, await performShown(queue, repository, { key, confirm, prepare, signal }))
}
