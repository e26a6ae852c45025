import type { App, Feature } from '../../editor/app'
import { command } from '../../editor/commands'
import { busy, confirm } from '../../editor/notify'
import { chooseRevision, pickCopy, pickPatch, pickRepository } from '../../app/pick'
import { Failure } from '../../model/failure'
import { findRevision, isActive, revisionNumber } from '../../model/cobs/patch'
import { mayWithdraw } from '../../model/cobs/permissions'
import { detached } from '../../model/changes/push-plan'
import type { WorkingCopy } from '../../state/working-copy'
import { applyIntent } from '../../writing/intents'
import { continuedPatch } from '../../writing/proposing/plan'
import type { Pages } from '../../editor/pages/pages'

async function branchOf(copy: WorkingCopy): Promise<string> {
  await copy.refresh()
  return copy.head.value?.branch ?? detached
}

/** Opening a patch, and adding and withdrawing revisions. */
export function proposalFeature(app: App, pages: Pages): Feature {
  return {
    needsTrust: true,
    commands: {
      createPatch: command('open a patch', async (target) => {
        const repository = await pickRepository(app, target)
        const copy = await pickCopy(repository, target)
        const branch = await branchOf(copy)
        const tracked = repository.patches.get(copy.head.value?.patch ?? '')
        const question = [
          `${branch} belongs to a patch already. Open another from it?`,
          '“Radicle: Update Patch” adds a revision instead.',
        ] as const
        if (tracked && isActive(tracked) && !(await confirm(...question, 'Open Another Patch'))) return
        pages.open({ type: 'new-patch', rid: repository.rid, root: copy.root, branch })
      }),
      updatePatch: command('update the patch', async (target) => {
        const repository = await pickRepository(app, target)
        const copy = repository.checkouts.byPatch.value.get(target.id ?? '') ?? (await pickCopy(repository, target))
        const branch = await branchOf(copy)
        const id = target.id ?? copy.head.value?.patch ?? (await continuedPatch({ repository, copy, branch }))?.id
        const { patch } = await pickPatch(app, { rid: repository.rid, id }, isActive)
        pages.open({ type: 'new-patch', rid: repository.rid, root: copy.root, branch, patch: patch.id })
      }),
      withdrawRevision: command('withdraw the revision', async (target) => {
        const { repository, patch } = await pickPatch(app, target, (found, { actor }) =>
          found.revisions.some((revision) => mayWithdraw(actor, found, revision)),
        )
        const own = patch.revisions.filter((revision) => mayWithdraw(repository.actor, patch, revision))
        if (own.length === 0)
          throw new Failure(
            'invalid',
            'Only your own revisions can be withdrawn, and neither the first nor a merged one.',
          )
        const revision =
          findRevision(patch, target.revision) ??
          (await chooseRevision(repository, patch, 'Withdraw which revision?', own))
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
