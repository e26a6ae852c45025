import { isActive, latestRevision } from '../../model/cobs/patch'
import { mayMerge } from '../../model/cobs/permissions'
import { Failure } from '../../model/failure'
import { shortId } from '../../model/ids'
import { requireMayMerge } from '../../writing/merging/merge'
import type { App } from '../app'
import { command, type Handlers } from '../commands/handler'
import type { Operand } from '../commands/operand'
import { pickPatch } from '../pick'
import { continueMerge, mergesUnderWay, showBox, undoMerge, type UnderWay } from '../tasks/merges-under-way'

async function pickUnderWay(app: App, { root, id }: Operand): Promise<UnderWay> {
  const merges = mergesUnderWay(app).filter(
    (merge) => [undefined, merge.copy?.root ?? root].includes(root) && [undefined, merge.id].includes(id),
  )
  const [first, second] = merges
  if (!first) throw new Failure('invalid', 'No merge of a patch is under way.')
  const choices = merges.map((value) => ({
    value,
    label: value.repository.patches.get(value.id)?.title ?? shortId(value.id),
    description: value.copy?.root,
  }))
  return second ? app.ui.choose('Which merge?', choices) : first
}

/** The commands that lead to the merge box, and those that go on with a merge or give it up. */
export function mergingHandlers(app: App): Handlers {
  return {
    mergePatch: command('merge the patch', async (operand) => {
      const { repository, patch, revision } = await pickPatch(
        app,
        operand,
        (found, { actor, project }) => mayMerge(actor, found, project.value),
        'There is no open patch that you can merge.',
      )
      requireMayMerge(repository, patch)
      showBox(app, repository, patch.id, revision.id)
    }),
    rebasePatch: command('rebase the patch', async (operand) => {
      const { repository, patch } = await pickPatch(
        app,
        operand,
        (found, { actor }) => isActive(found) && found.author === actor.nid,
        'You have no open patch to rebase.',
      )
      showBox(app, repository, patch.id, latestRevision(patch).id)
    }),
    continueMerge: command('continue the merge', async (operand) =>
      continueMerge(app, await pickUnderWay(app, operand)),
    ),
    undoMerge: command('undo the merge', async (operand) => undoMerge(app, await pickUnderWay(app, operand))),
  }
}
