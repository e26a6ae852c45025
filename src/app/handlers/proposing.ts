import { findRevision, isActive } from '../../model/cobs/patch'
import { mayWithdraw } from '../../model/cobs/permissions'
import { Failure } from '../../model/failure'
import type { App } from '../app'
import { command, type Handlers } from '../commands/handler'
import { chooseRevision, pickCopy, pickPatch, pickRepository } from '../pick'
import { beginPatch, beginRevision, patchToRevise, withdrawRevision } from '../tasks/proposing'

/** Opening a patch, and adding and withdrawing revisions. */
export function proposingHandlers(app: App): Handlers {
  return {
    createPatch: command('open a patch', async (operand) => {
      const repository = await pickRepository(app, operand)
      await beginPatch(app, { rid: repository.rid, root: (await pickCopy(app, repository, operand)).root })
    }),
    updatePatch: command('update the patch', async (operand) => {
      const repository = await pickRepository(app, operand)
      const copy =
        repository.checkouts.byPatch.value.get(operand.id ?? '') ?? (await pickCopy(app, repository, operand))
      const at = { rid: repository.rid, root: copy.root }
      const { patch } = await pickPatch(
        app,
        { rid: at.rid, id: operand.id ?? (await patchToRevise(app, at)) },
        isActive,
        'No patch is open, so there is none to update.',
      )
      await beginRevision(app, at, patch.id)
    }),
    withdrawRevision: command('withdraw the revision', async (operand) => {
      const { repository, patch } = await pickPatch(
        app,
        operand,
        (found, { actor }) => found.revisions.some((revision) => mayWithdraw(actor, found, revision)),
        'You have no revision that can be withdrawn.',
      )
      const own = patch.revisions.filter((revision) => mayWithdraw(repository.actor, patch, revision))
      if (own.length === 0)
        throw new Failure(
          'invalid',
          'You can withdraw only your own revisions, and neither the first nor a merged one.',
        )
      const revision =
        findRevision(patch, operand.revision) ??
        (await chooseRevision(app, repository, patch, 'Withdraw which revision?', own))
      await withdrawRevision(app, repository.refOf(patch), revision.id)
    }),
  }
}
