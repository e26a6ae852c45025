import type { App } from '../../app/app'
import { command } from '../../app/commands/handler'
import { chooseRevision, pickCopy, pickPatch, pickRepository } from '../../app/pick'
import type { Feature } from '../../editor/app'
import { busy, confirm } from '../../editor/notify'
import type { Pages } from '../../editor/pages/pages'
import { detached } from '../../model/changes/push-plan'
import { findRevision, isActive, revisionNumber } from '../../model/cobs/patch'
import { mayWithdraw } from '../../model/cobs/permissions'
import { Failure } from '../../model/failure'
import type { WorkingCopy } from '../../state/working-copy'
import { applyIntent } from '../../writing/intents'
import { continuedPatch } from '../../writing/proposing/plan'

async function branchOf(copy: WorkingCopy): Promise<string> {
  await copy.refresh()
  return copy.head.value?.branch ?? detached
}

/** Opening a patch, and adding and withdrawing revisions. */
export function proposingFeature(app: App, pages: Pages): Feature {
  return {
    commands: {
      createPatch: command('open a patch', async (operand) => {
        const repository = await pickRepository(app, operand)
        const copy = await pickCopy(app, repository, operand)
        const branch = await branchOf(copy)
        const tracked = repository.patches.get(copy.head.value?.patch ?? '')
        const question = [
          `${branch} belongs to a patch already. Open another from it?`,
          '“Radicle: Update Patch” adds a revision instead.',
        ] as const
        if (tracked && isActive(tracked) && !(await confirm(...question, 'Open Another Patch'))) return
        pages.open({ type: 'new-patch', rid: repository.rid, root: copy.root, branch })
      }),
      updatePatch: command('update the patch', async (operand) => {
        const repository = await pickRepository(app, operand)
        const copy =
          repository.checkouts.byPatch.value.get(operand.id ?? '') ?? (await pickCopy(app, repository, operand))
        const branch = await branchOf(copy)
        const id = operand.id ?? copy.head.value?.patch ?? (await continuedPatch({ repository, copy, branch }))?.id
        const { patch } = await pickPatch(app, { rid: repository.rid, id }, isActive)
        pages.open({ type: 'new-patch', rid: repository.rid, root: copy.root, branch, patch: patch.id })
      }),
      withdrawRevision: command('withdraw the revision', async (operand) => {
        const { repository, patch } = await pickPatch(app, operand, (found, { actor }) =>
          found.revisions.some((revision) => mayWithdraw(actor, found, revision)),
        )
        const own = patch.revisions.filter((revision) => mayWithdraw(repository.actor, patch, revision))
        if (own.length === 0)
          throw new Failure(
            'invalid',
            'Only your own revisions can be withdrawn, and neither the first nor a merged one.',
          )
        const revision =
          findRevision(patch, operand.revision) ??
          (await chooseRevision(app, repository, patch, 'Withdraw which revision?', own))
        const question = `Withdraw revision ${revisionNumber(patch, revision.id)}?`
        if (
          !(await confirm(
            question,
            'Its comments and reviews go with it, for everyone. Your branch stays as it is.',
            'Withdraw',
          ))
        )
          return
        await busy('Withdrawing the revision', () =>
          applyIntent(app.queue, repository, repository.refOf(patch), { type: 'delete', post: revision.id }),
        )
      }),
    },
  }
}
