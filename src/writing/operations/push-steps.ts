import { existsSync } from 'node:fs'
import * as v from 'valibot'
import { linkToPatch } from '../../git/branches'
import { Git } from '../../git/git'
import { isActive, latestRevision, type Patch } from '../../model/cobs/patch'
import { Failure } from '../../model/failure'
import { ruleFor } from '../../model/merging/branch-rules'
import type { StepOf } from '../../model/operations/operation'
import * as actions from '../../radicle/actions'
import { pushBranch, pushPatch, pushRevision, type Pusher } from '../../radicle/push'
import { agreedHead } from '../../radicle/storage/merges'
import { openedBy, ownObjects } from '../../radicle/storage/own'
import type { Repository } from '../../state/repository'
import { ownRef } from '../pushing'
import { ensureSigned, makeOnce, updateOnce, type StepRun } from './step-run'

async function pusherOf({ writer }: StepRun, commit: string, commonDir: string | undefined): Promise<Pusher> {
  const { diffs, profile, rid } = writer.repository
  const git = await (commonDir === undefined ? diffs.scratch() : diffs.scratchWith(commonDir))
  if ((await git.commitOf(commit)) === undefined)
    throw new Failure('not-found', 'The commits that were to be pushed are no longer on this device.')
  return { git, profile, rid, signing: writer.signing }
}

async function currentPatch(run: StepRun, id: string): Promise<Patch> {
  await run.writer.current(run.refOf({ kind: 'patch', id }))
  return run.writer.repository.require({ kind: 'patch', id })
}

async function requireUnchanged(run: StepRun, latest: Record<string, string>): Promise<void> {
  for (const [id, revision] of Object.entries(latest)) {
    const patch = await currentPatch(run, id)
    if (!isActive(patch) || latestRevision(patch).id !== revision)
      throw new Failure('moved', 'The patch has changed since it was shown, so nothing was pushed.')
  }
}

const firstRevision = v.object({ type: v.literal('revision'), oid: v.string() })

export async function patch(run: StepRun, step: StepOf<'open-patch'>): Promise<string> {
  const { storage, profile } = run.writer.repository
  // The head tells it from a patch that was opened in a terminal since this step was cut off.
  const hasHead = (action: unknown) => v.is(firstRevision, action) && action.oid === step.head
  const id = await makeOnce(run, step, {
    list: () => ownObjects(storage, profile.nid, 'patch'),
    choose: async (ids) => (await openedBy(storage, profile.nid, ids)).find((one) => one.actions.some(hasHead))?.id,
    make: async () => pushPatch(await pusherOf(run, step.head, step.commonDir), step),
  })
  await ensureSigned(run, run.refOf({ kind: 'patch', id }))
  return id
}

/** A patch has at most one revision for a base and a head, so those two name it. */
export async function revision(run: StepRun, step: StepOf<'push-revision'>): Promise<string> {
  const ref = run.refOf({ kind: 'patch', id: step.patch })
  const find = async () => {
    await ensureSigned(run, ref)
    const { revisions } = await currentPatch(run, step.patch)
    return revisions.find(({ base, head }) => base === step.base && head === step.head)?.id
  }
  const found = await find()
  if (found !== undefined) return found
  await requireUnchanged(run, step.latest)
  run.mustWrite()
  const pusher = await pusherOf(run, step.head, step.commonDir)
  return run.writer.store(() => pushRevision(pusher, step.patch, step, step.note), find)
}

export async function link(run: StepRun, { root, remote, branch, patch: id, head }: StepOf<'link-branch'>) {
  const { repository } = run.writer
  run.mustWrite()
  const git = Git.inWorkingCopy(repository.storage.runner, root)
  if (existsSync(root) && (await git.commitOf(`refs/heads/${branch}`)) !== undefined)
    await linkToPatch(git, branch, remote, run.idOf(id), head)
  await repository.copies.value.find((copy) => copy.root === root)?.refresh()
  return ''
}

/** One's own signed branch holds the tip, and so does the agreed head, unless the branch's rule needs others. */
async function isPushed(repository: Repository, { branch, tip }: StepOf<'push-branch'>): Promise<boolean> {
  const { storage, refs, profile } = repository
  const holds = async (head: string | undefined) => head !== undefined && (await storage.isAncestor(tip, head))
  const signed = refs.objects.branch.get(branch)
  if ((await storage.commitOf(tip)) === undefined || !(await holds(signed?.get(profile.nid)))) return false
  if (await holds(await storage.commitOf(`refs/heads/${branch}`))) return true
  const { allowed, threshold } = ruleFor(repository.requireProject(), branch)
  const heads = allowed.flatMap((nid) => signed?.get(nid) ?? [])
  return !(await holds(await agreedHead(storage, heads, threshold)))
}

export async function branch(run: StepRun, step: StepOf<'push-branch'>): Promise<string> {
  const { repository } = run.writer
  const own = await ownRef(repository, `refs/heads/${step.branch}`)
  // One's own branch can hold the tip and still have to be replaced by it.
  const mustReplace = step.force && own === step.own
  if (!mustReplace && (await isPushed(repository, step))) return step.tip
  const halfDone = own === step.tip && own !== step.own
  if (!halfDone) {
    if (own !== step.own || (await repository.branchHead(step.branch)) !== step.agreed)
      throw new Failure('moved', `${step.branch} has moved since the merge was shown, so nothing was pushed.`)
    await requireUnchanged(run, step.latest)
  }
  run.mustWrite({ halfDone })
  const pusher = await pusherOf(run, step.tip, step.commonDir)
  return run.writer.store(
    () => pushBranch(pusher, step.tip, step.branch, step.force),
    async () => {
      const moved = (await ownRef(repository, `refs/heads/${step.branch}`)) === step.tip
      return moved && (await isPushed(repository, step)) ? step.tip : undefined
    },
  )
}

export async function addRevision(run: StepRun, step: StepOf<'add-revision'>): Promise<string> {
  const ref = run.refOf({ kind: 'patch', id: step.patch })
  return (await updateOnce(run, ref, step.token, () => ({ actions: [actions.revision(step, step.note)] }))) ?? ''
}

export async function markMerged(run: StepRun, step: StepOf<'mark-merged'>): Promise<string> {
  const { nid } = run.writer.repository.profile
  await updateOnce(run, run.refOf({ kind: 'patch', id: step.patch }), step.token, (cob) => {
    // A push marks by itself the patches that have a revision's head among its commits.
    const marked =
      cob.kind === 'patch' && cob.merges.some(({ author, commit }) => author === nid && commit === step.commit)
    return { actions: marked ? [] : [actions.merge(run.idOf(step.revision), step.commit)] }
  })
  return ''
}

/** Removes the answers to conflicts and the edited messages, which have been published now. */
export async function tidy({ writer: { repository } }: StepRun, { patch: id }: StepOf<'tidy'>): Promise<string> {
  await repository.resolving.remove(id)
  for (const method of ['squash', 'merge'] as const) await repository.mergeChoices.setMessage(id, method, undefined)
  return ''
}
