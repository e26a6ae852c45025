import { detached, unpushedBase, type PushPlan } from '../../model/changes/push-plan'
import type { CobRef } from '../../model/cobs/cob'
import { isActive, latestRevision } from '../../model/cobs/patch'
import type { Draft } from '../../model/drafts/draft'
import { Failure } from '../../model/failure'
import { shortId } from '../../model/ids'
import type { Made, Step } from '../../model/operations/operation'
import { truncate } from '../../model/text'
import { refuse, titleProblem } from '../../model/validation'
import { newPatchRef } from '../../radicle/push'
import type { Repository } from '../../state/repository'
import { doneSteps } from '../done'
import { performShown, type Planned } from '../operations/perform'
import { textOf } from '../operations/text-updates'
import { correctText, draftKey, resumeWith, tokenOf, type Publisher } from '../publisher'
import { askPrePush } from '../pushing'
import { localRef, planPush, targetBranches, type Source, type Wish } from './plan'

/** What the form showed when its button was pressed. */
export type Shown = Wish & { key: string | undefined; done?: readonly Ticked[] }

/** A thread that is to be marked as done. */
export interface Ticked {
  patch: string
  post: string
}

/** The steps that mark the threads of one patch as done. */
export function answersTo(repository: Repository, id: string, done: readonly Ticked[] = []): Step[] {
  const patch = repository.require({ kind: 'patch', id })
  return done
    .filter((thread) => thread.patch === id)
    .flatMap(({ post }) => doneSteps(repository.refOf(patch), patch, repository.actor, post))
}

export function movedSinceShown(): Failure {
  return new Failure('moved', 'Something has changed since it was shown, so nothing was pushed. Look at it again.')
}

export function newPatchOwner(repository: Repository, branch: string): CobRef {
  return repository.refOf({ kind: 'patch', id: branch })
}

interface Push extends Pick<Planned, 'kind' | 'title'> {
  /** The ref that the pre-push hook is told of. */
  to: string
  patch: Made
  /** The step that pushes these commits. It throws if they cannot be pushed. */
  step: (span: PushPlan) => Step
}

async function pushDraft(publisher: Publisher, source: Source, shown: Shown, draft: Draft, push: Push) {
  const { repository, copy, branch } = source
  textOf(publisher.queue.context.attachments, draft.content)
  const done = await performShown(publisher.queue, repository, {
    key: draftKey(draft),
    resume: (earlier) => resumeWith(draft, earlier),
    confirm: async () => {
      const plan = await planPush(source, shown)
      if (plan.key !== shown.key) throw movedSinceShown()
      const lower = unpushedBase(plan)
      refuse(
        lower &&
          `The patch beneath, “${truncate(lower.title, 60)}”, has changes that are not pushed. Update the stack.`,
      )
      return plan
    },
    prepare: async ({ head }) => {
      const joint = await repository.diffs.scratchWith(copy.layout.commonDir)
      await askPrePush(repository, copy, joint, { from: localRef(branch), commit: head, to: push.to })
      return async (_, plan) => {
        if (!(await publisher.isUnsent(draft))) return undefined
        const steps: Step[] = [push.step(plan), { type: 'announce' }]
        // A branch of the repository itself goes on standing for that branch.
        if (branch !== detached && !(await targetBranches(repository)).includes(branch))
          steps.push({ type: 'link-branch', root: copy.root, remote: copy.remoteName, branch, patch: push.patch, head })
        const { kind, title } = push
        steps.push(correctText(draft), ...(shown.patch ? answersTo(repository, shown.patch, shown.done) : []))
        return { id: tokenOf(draft), kind, title, owner: draft.owner, draft, steps }
      }
    },
  })
  return done?.steps[0]?.made
}

/** Opens a patch from a branch, with the text of the draft that was begun on `draftBranch`. Gives the patch's id. */
export async function openPatch(
  publisher: Publisher,
  source: Source,
  shown: Shown & { draftBranch?: string },
): Promise<string | undefined> {
  const { repository, copy, branch } = source
  const owner = newPatchOwner(repository, shown.draftBranch ?? branch)
  const draft = publisher.queue.context.drafts.get(owner, { type: 'new' })
  if (!draft) return undefined
  const { title = '', asDraft = false } = draft.content
  refuse(titleProblem(title))
  const targetBranch = shown.target === repository.requireProject().defaultBranch ? undefined : shown.target
  const step = ({ base, head }: PushPlan): Step => {
    const twin = repository.patches.all.value.find(
      (patch) =>
        patch.author === repository.profile.nid &&
        isActive(patch) &&
        latestRevision(patch).head === head &&
        latestRevision(patch).base === base &&
        repository.targetBranchOf(patch) === shown.target,
    )
    refuse(
      twin &&
        `These commits are already your patch ${shortId(twin.id)}, “${truncate(twin.title, 80)}”. Edit that patch, or archive it first.`,
    )
    return { type: 'open-patch', base, head, title, asDraft, targetBranch, commonDir: copy.layout.commonDir }
  }
  const push = { kind: 'patch', title, to: newPatchRef(targetBranch), patch: { step: 0 }, step } as const
  return pushDraft(publisher, source, shown, draft, push)
}

/** Adds the branch as a new revision, with the note in its draft. Gives the revision's id. */
export async function revisePatch(
  publisher: Publisher,
  source: Source,
  shown: Shown & { patch: string },
): Promise<string | undefined> {
  const { repository, copy, branch } = source
  const ref = { rid: repository.rid, kind: 'patch', id: shown.patch } as const
  const draft = publisher.queue.context.drafts.get(ref, { type: 'revision', branch })
  if (!draft) return undefined
  const step = ({ base, head }: PushPlan): Step => {
    const patch = repository.require(ref)
    const existing = patch.revisions.find((revision) => revision.base === base && revision.head === head)
    // Releases up to 1.1 marked as `opened` a try that may have pushed, and been cut off before the note was written.
    if (existing && (draft.opened !== head || existing.id === ref.id))
      refuse('These commits are a revision of the patch already. Commit or fold your edits first.')
    const latest = { [ref.id]: latestRevision(patch).id }
    const { commonDir } = copy.layout
    return { type: 'push-revision', patch: ref.id, base, head, note: draft.content.text, commonDir, latest }
  }
  const { title } = repository.require(ref)
  const push = { kind: 'revision', title, to: `refs/heads/patches/${ref.id}`, patch: ref.id, step } as const
  return pushDraft(publisher, source, shown, draft, push)
}
