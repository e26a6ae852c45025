import type { Layer } from '../../compare/stacking'
import type { Git } from '../../git/git'
import { checkMessage } from '../../git/hooks'
import { isActive, latestRevision, type Patch } from '../../model/cobs/patch'
import { mayMerge } from '../../model/cobs/permissions'
import { Failure } from '../../model/failure'
import type { MergeMethod } from '../../model/merging/landing'
import { tidyMessage } from '../../model/merging/merge-message'
import { refuse } from '../../model/validation'
import type { Repository } from '../../state/repository'
import { commitReplay, withCommitter, type Commit, type NewCommit } from '../committer'
import { land, type Made, type Mark, type Merger, type MergeResult, type Push } from './land'
import { requireClearance } from './outcome'
import { planMerge, type Plan } from './plan'
import { holds } from './target'

/** What the person saw in the box when they pressed its button. */
export interface MergeRequest {
  patch: string
  revision: string
  method: MergeMethod
  key: string
  message?: string | undefined
}

export function committing<T>(merger: Merger, scratch: Git, use: (commit: Commit) => Promise<T>): Promise<T> {
  const { repository, copy, signer, signal } = merger
  const { profile } = repository
  return signer
    .unlock(profile)
    .then((signing) => withCommitter({ copy: copy.git, scratch, radHome: profile.rad.home, signing, signal }, use))
}

/** Makes a commit with a new message, which the commit-msg hook may refuse or amend. */
export async function commitChecked(merger: Merger, scratch: Git, commit: NewCommit): Promise<string> {
  refuse(tidyMessage(commit.message) === '' ? 'The commit needs a message.' : undefined)
  const message = tidyMessage(await checkMessage(merger.copy.git, tidyMessage(commit.message), merger.signal))
  return committing(merger, scratch, (make) => make({ ...commit, message: `${message}\n` }))
}

/** Each patch of the stack gets its rebased commits as a revision, since that is what every client looks for. */
async function rebased(merger: Merger, scratch: Git, { replayed, target, layers }: Plan): Promise<Made> {
  const made = await committing(merger, scratch, (commit) => commitReplay(commit, replayed?.steps ?? [], target.onto))
  const marks: Mark[] = []
  let base = target.onto
  for (const { patch, revision, commits } of layers) {
    const commit = [...made].findLast(([id]) => commits.includes(id))?.[1] ?? base
    const isNew = commit !== revision.head && commit !== base
    marks.push({ patch: patch.id, revision: revision.id, commit, rebasedOn: isNew ? base : undefined })
    base = commit
  }
  return { tip: base, marks }
}

async function make(merger: Merger, scratch: Git, plan: Plan, tree: string, message: string): Promise<Made> {
  const { revision, target, earlier, first, layers } = plan
  const marking = (tip: string, as: (layer: Layer) => string = (layer) => layer.revision.head): Made => ({
    tip,
    marks: layers.map((layer) => ({ patch: layer.patch.id, revision: layer.revision.id, commit: as(layer) })),
  })
  switch (plan.landing.method) {
    case 'fast-forward':
      return marking(revision.head)
    case 'rebase':
      return rebased(merger, scratch, plan)
    case 'merge':
      return marking(await commitChecked(merger, scratch, { tree, parents: [target.onto, revision.head], message }))
    case 'squash': {
      const author = first && { name: first.author.name, email: first.author.email }
      const tip = await commitChecked(merger, scratch, { tree, parents: [target.onto], message, author })
      return marking(tip, () => tip)
    }
    case 'record': {
      const made = marking(target.onto)
      for (const mark of made.marks)
        if (!(await holds(merger.repository, target.onto, mark.commit))) mark.commit = target.onto
      return made
    }
    case 'agree': {
      const tip = earlier?.tip ?? target.onto
      const marks: Mark[] = []
      for (const { id, merges } of layers.map(({ patch }) => patch)) {
        const theirs = merges.find(({ author }) => author === earlier?.author)
        if (theirs && (await holds(merger.repository, tip, theirs.commit)))
          marks.push({ patch: id, revision: theirs.revision, commit: theirs.commit })
      }
      return { tip, marks }
    }
  }
}

/** Makes a plan's commits in the scratch repository, signed if the person's git would sign them. */
export async function makeMerge(merger: Merger, plan: Plan, message: string | undefined): Promise<Push> {
  const clearance = requireClearance(plan.landing, plan.clearance)
  const source = await merger.repository.diffs.scratch()
  const made = await make(merger, source, plan, clearance.shown, message ?? plan.landing.message ?? '')
  return { ...made, source, clearance }
}

export function requireMayMerge(repository: Repository, patch: Patch): void {
  if (!isActive(patch)) throw new Failure('invalid', `The patch is ${patch.status}, so it cannot be merged.`)
  if (!mayMerge(repository.actor, patch, repository.requireProject()))
    throw new Failure(
      'invalid',
      `The repository’s rules do not let you merge into ${repository.targetBranchOf(patch)}.`,
    )
}

/** Plans the merge again, and throws unless it is the one that was shown. */
export async function planShown(repository: Repository, request: MergeRequest): Promise<Plan> {
  const plan = await planMerge(repository, request.patch, request.revision, request.method)
  const { key, branch } = plan.landing
  if (key !== request.key)
    throw new Failure('moved', `The patch or ${branch} has moved since it was shown, so nothing was pushed.`)
  requireMayMerge(repository, plan.patch)
  return plan
}

/** Merges what was shown, or nothing. The working copy lends its identity, keys and hooks, and is not worked in. */
export function mergePatch(merger: Merger, request: MergeRequest): Promise<MergeResult> {
  return land(
    merger,
    request.patch,
    () => planShown(merger.repository, request),
    (plan) => makeMerge(merger, plan, request.message),
  )
}

/** Records the merge of a patch whose changes its target has already. It adds nothing to the target. */
export function recordMerge(merger: Merger, id: string): Promise<MergeResult> {
  const { repository } = merger
  let first: string | undefined
  const confirm = async () => {
    const patch = repository.require({ kind: 'patch', id })
    requireMayMerge(repository, patch)
    const revision = latestRevision(patch).id
    // Delegates must name the same commit, so another's mark is joined where that pushes nothing.
    const usual = await planMerge(repository, id, revision)
    const addsNothing = usual.landing.method === 'record' || usual.earlier?.tip === usual.target.onto
    const plan = addsNothing ? usual : await planMerge(repository, id, revision, 'record')
    const { landed, branch, unshared } = plan.landing
    if (!landed) throw new Failure('moved', `${branch} does not have all of its changes.`)
    if (unshared?.replaced)
      throw new Failure('invalid', `That would replace commits on your own ${branch}. Mark it from the patch’s page.`)
    if ((first ??= plan.landing.key) === plan.landing.key) return plan
    throw new Failure('moved', `The patch or ${branch} has just moved, so it was not marked.`)
  }
  return land(merger, id, confirm, (plan) => makeMerge(merger, plan, undefined))
}
