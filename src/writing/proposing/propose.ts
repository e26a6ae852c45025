import { linkToPatch } from '../../git/branches'
import { detached, type PushPlan } from '../../model/changes/push-plan'
import type { CobRef } from '../../model/cobs/cob'
import { isActive } from '../../model/cobs/patch'
import { Failure } from '../../model/failure'
import { refuse, titleProblem } from '../../model/validation'
import { newPatchRef, pushPatch, pushRevision } from '../../radicle/push'
import type { Repository } from '../../state/repository'
import type { Publisher } from '../publisher'
import { askPrePush, pusherOf } from '../pushing'
import { localRef, planPush, targetBranches, type Source, type Wish } from './plan'

/** What the form showed when its button was pressed. */
export type Shown = Wish & { key: string | undefined }

export function newPatchOwner(repository: Repository, branch: string): CobRef {
  return repository.refOf({ kind: 'patch', id: branch })
}

async function confirm(source: Source, shown: Shown): Promise<PushPlan> {
  await source.repository.reader.refresh()
  const pushPlan = await planPush(source, shown)
  if (pushPlan.key === shown.key) return pushPlan
  throw new Failure(
    'moved',
    'The commits have changed since they were shown, so nothing was pushed. Look at them again.',
  )
}

/** Checks the facts and asks the pre-push hook, outside the write queue, since a hook can take minutes. */
async function prepare(source: Source, shown: Shown, to: string) {
  const { repository, copy, branch } = source
  const { head } = await confirm(source, shown)
  const joint = await repository.diffs.scratchWith(copy.layout.commonDir)
  await askPrePush(repository, copy, joint, { from: localRef(branch), commit: head, to })
  return joint
}

async function link({ repository, copy, branch }: Source, patch: string, head: string): Promise<void> {
  // A branch of the repository itself goes on standing for that branch.
  if (branch !== detached && !(await targetBranches(repository)).includes(branch))
    await linkToPatch(copy.git, branch, copy.remoteName, patch, head)
  await copy.refresh()
}

/** Opens a patch from a branch, with the text of its draft. Gives the patch's id. */
export async function openPatch(publisher: Publisher, source: Source, shown: Shown): Promise<string | undefined> {
  const { repository, branch } = source
  const targetBranch = shown.target === repository.requireProject().defaultBranch ? undefined : shown.target
  const joint = await prepare(source, shown, newPatchRef(targetBranch))
  return publisher.withDraft(
    repository,
    newPatchOwner(repository, branch),
    { type: 'new' },
    async (writer, { content }) => {
      const { title = '', asDraft = false } = content
      refuse(titleProblem(title))
      const { base, head } = await confirm(source, shown)
      // A try that was cut off may have opened it already.
      const earlier = repository.patches.all.value.find(
        (patch) =>
          patch.author === repository.profile.nid &&
          isActive(patch) &&
          patch.revisions[0].head === head &&
          patch.revisions[0].base === base &&
          repository.targetBranchOf(patch) === shown.target,
      )
      const id = earlier?.id ?? (await pushPatch(pusherOf(writer, joint), { base, head, title, asDraft, targetBranch }))
      await publisher.setText(writer, repository.refOf({ kind: 'patch', id }), id, { ...content, original: undefined })
      await link(source, id, head)
      return id
    },
  )
}

/** Adds the branch as a new revision, with the note in its draft. Gives the revision's id. */
export async function revisePatch(
  publisher: Publisher,
  source: Source,
  shown: Shown & { patch: string },
): Promise<string | undefined> {
  const { repository, branch } = source
  const ref = { rid: repository.rid, kind: 'patch', id: shown.patch } as const
  const joint = await prepare(source, shown, `refs/heads/patches/${ref.id}`)
  return publisher.withDraft(repository, ref, { type: 'revision', branch }, async (writer, draft) => {
    const span = await confirm(source, shown)
    const find = async () => {
      await writer.current(ref)
      return repository.require(ref).revisions.find(({ base, head }) => base === span.base && head === span.head)
    }
    const existing = await find()
    // `opened` marks a try that may have pushed it and been cut off before the note was written.
    if (existing && (draft.opened !== span.head || existing.id === ref.id)) {
      throw new Failure('invalid', 'These commits are a revision of the patch already.')
    }
    await publisher.noteOpened(draft, span.head)
    if (!existing) await pushRevision(pusherOf(writer, joint), ref.id, span, draft.content.text)
    const revision = await find()
    if (!revision) throw new Failure('rejected', 'The push ended well, but the patch has no new revision.')
    await publisher.setText(writer, ref, revision.id, { ...draft.content, original: undefined })
    await link(source, ref.id, span.head)
    return revision.id
  })
}
