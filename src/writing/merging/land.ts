import { bringCommits, keepCommit } from '../../git/branches'
import type { Git } from '../../git/git'
import { revisionNumber } from '../../model/cobs/patch'
import { Failure, messageOf } from '../../model/failure'
import type { Agreement } from '../../model/merging/landing'
import * as actions from '../../radicle/actions'
import { pushBranch } from '../../radicle/push'
import type { Repository } from '../../state/repository'
import type { WorkingCopy } from '../../state/working-copy'
import { askPrePush, ownRef, pusherOf } from '../pushing'
import type { Signer } from '../signer'
import type { WriteQueue, Writer } from '../write-queue'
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
  local: Followed
  /** The branch that keeps the commits which the push replaced. */
  kept?: string | undefined
}

async function record(writer: Writer, mark: Mark, branch: string): Promise<void> {
  const { repository } = writer
  const ref = { rid: repository.rid, kind: 'patch', id: mark.patch } as const
  const { commit, rebasedOn: base } = mark
  await writer.current(ref)
  const patch = repository.require(ref)
  // A push marks by itself the patches that have a revision's head among its commits.
  if (patch.merges.some((merge) => merge.author === repository.profile.nid && merge.commit === commit)) return
  let { revision } = mark
  if (base !== undefined) {
    const description = `Revision ${revisionNumber(patch, revision)}, rebased onto ${branch}`
    revision = await writer.write(ref, { actions: [actions.revision({ base, head: commit }, description)] })
  }
  await writer.write(ref, { actions: [actions.merge(revision, commit)] })
}

/** Pushes a commit that `source` holds to the target, records the merges, and says what is true afterwards. */
export async function land(
  merger: Merger,
  { tip, marks, patch: id, target, source }: Made & { patch: string; target: Target; source: Git },
  /** Throws if the facts have changed. It is asked last, since hooks and signing can take minutes. */
  confirm: () => Promise<unknown>,
): Promise<MergeResult> {
  const { repository, copy, queue, signal } = merger
  const { branch, stray } = target
  const to = `refs/heads/${branch}`
  const pushes = (await ownRef(repository, to)) !== tip
  if (pushes) await askPrePush(repository, copy, source, { commit: tip, to }, signal)
  let kept: string | undefined
  await queue.run(repository, async (writer) => {
    await confirm()
    if (signal?.aborted) throw new Failure('cancelled', 'The merge was cancelled.')
    if (stray !== undefined) {
      await bringCommits(copy.git, repository.storage, [stray])
      kept = await keepCommit(copy.git, stray)
    }
    if (pushes) await pushBranch(pusherOf(writer, source), tip, branch, stray !== undefined)
    try {
      for (const mark of marks) await record(writer, mark, branch)
    } catch (cause) {
      const next = 'The patch’s page offers to mark it as merged.'
      throw new Failure(
        'rejected',
        `${branch} was pushed, but the merge was not recorded: ${messageOf(cause)} ${next}`,
        { cause },
      )
    }
  })

  const patch = repository.require({ kind: 'patch', id })
  const own = patch.merges.find(({ author }) => author === repository.profile.nid)
  if (!own) throw new Failure('rejected', `${branch} was pushed, but Radicle did not record the merge.`)
  const local = await followTarget(repository, copy, branch, merger.hasUnsavedEdits)
  const moved = await holds(repository, await repository.branchHead(branch), own.commit)
  if (moved && patch.status === 'merged') return { type: 'merged', branch, local, kept }
  const agreement = agreementOn(repository, patch, own)
  return { type: 'waiting', agreement: { ...agreement, needed: Math.max(1, agreement.needed) }, branch, local, kept }
}
