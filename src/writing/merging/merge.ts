import type { Git } from '../../git/git'
import { checkMessage } from '../../git/hooks'
import { mayMerge } from '../../model/cobs/permissions'
import { Failure } from '../../model/failure'
import type { MergeMethod } from '../../model/merging/landing'
import { tidyMessage } from '../../model/merging/merge-message'
import { listOf } from '../../model/text'
import { refuse } from '../../model/validation'
import { commitReplay, withCommitter, type Commit, type NewCommit } from '../committer'
import { finishEarlierMerge, land, type Made, type Mark, type Merger, type MergeResult } from './land'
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
async function rebased(merger: Merger, scratch: Git, plan: Plan): Promise<Made> {
  const { replayed, target } = plan
  const made = replayed
    ? await committing(merger, scratch, (commit) => commitReplay(commit, replayed, target.onto))
    : []
  const marks: Mark[] = []
  let base = target.onto
  for (const { patch, revision } of [...plan.along, plan]) {
    const old = new Set(await scratch.lines(['rev-list', revision.head, `^${target.onto}`, '--']))
    const commit = [...made].findLast(([id]) => old.has(id))?.[1] ?? base
    const isNew = commit !== revision.head && commit !== base
    marks.push({ patch: patch.id, revision: revision.id, commit, rebasedOn: isNew ? base : undefined })
    base = commit
  }
  return { tip: base, marks }
}

async function make(merger: Merger, scratch: Git, plan: Plan, tree: string, message: string): Promise<Made> {
  const { patch, revision, target, earlier, first } = plan
  const marking = (tip: string, as?: string): Made => ({
    tip,
    marks: [...plan.along, plan].map((held) => ({
      patch: held.patch.id,
      revision: held.revision.id,
      commit: as ?? held.revision.head,
    })),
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
      return marking(tip, tip)
    }
    case 'record':
      return marking(
        target.onto,
        (await holds(merger.repository, target.onto, revision.head)) ? undefined : target.onto,
      )
    case 'agree': {
      const tip = earlier?.tip ?? target.onto
      const marks: Mark[] = []
      for (const { id, merges } of [...plan.along.map((lower) => lower.patch), patch]) {
        const theirs = merges.find(({ author }) => author === earlier?.author)
        if (theirs && (await holds(merger.repository, tip, theirs.commit)))
          marks.push({ patch: id, revision: theirs.revision, commit: theirs.commit })
      }
      return { tip, marks }
    }
  }
}

/** Merges what was shown, or nothing. The working copy lends its identity, keys and hooks, and is not worked in. */
export async function mergePatch(merger: Merger, request: MergeRequest): Promise<MergeResult> {
  const { repository } = merger
  const confirm = async () => {
    await repository.reader.refresh()
    const plan = await planMerge(repository, request.patch, request.revision, request.method)
    const { key, branch } = plan.landing
    if (key !== request.key)
      throw new Failure('moved', `The patch or ${branch} has moved since it was shown, so nothing was pushed.`)
    if (!mayMerge(repository.actor, plan.patch, repository.requireProject()))
      throw new Failure('invalid', `You cannot merge this ${plan.patch.status} patch into ${branch}.`)
    return plan
  }
  const finished = await finishEarlierMerge(merger, request.patch)
  if (finished) return finished
  const plan = await confirm()
  const { landing } = plan
  const { tree } = landing
  if (tree === undefined) throw new Failure('invalid', `It conflicts in ${listOf(landing.conflict?.files ?? [])}.`)
  const scratch = await repository.diffs.scratch()
  const made = await make(merger, scratch, plan, tree, request.message ?? landing.message ?? '')
  return land(merger, { ...made, patch: request.patch, target: plan.target, source: scratch }, confirm)
}
