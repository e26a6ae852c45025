import type { App } from '../app'
import { command, type Handlers } from '../commands/handler'
import type { Operand } from '../commands/operand'
import { chooseRevision, pickCopy, pickPatch, pickRepository } from '../pick'
import { askForWorktree, checkOut, checkOutDefaultBranch, type Wanted } from '../tasks/checkout'

export function checkoutHandlers(app: App): Handlers {
  const pick = async (operand: Operand, askRevision = false): Promise<Wanted> => {
    const { repository, patch, revision: named } = await pickPatch(app, operand)
    const revision = askRevision ? await chooseRevision(app, repository, patch, 'Check out which revision?') : named
    return { repository, patch, revision, copy: await pickCopy(app, repository, operand) }
  }
  return {
    checkoutPatch: command('check out the patch', async (operand) => checkOut(app, await pick(operand))),
    checkoutPatchRevision: command('check out the revision', async (operand) =>
      checkOut(app, await pick(operand, true)),
    ),
    checkoutPatchInWorktree: command('make the worktree', async (operand) => {
      const wanted = await pick(operand)
      await checkOut(app, wanted, await askForWorktree(app, wanted))
    }),
    checkoutDefaultBranch: command('check out the default branch', async (operand) => {
      const repository = await pickRepository(app, operand)
      const copy =
        repository.checkouts.byPatch.value.get(operand.id ?? '') ?? (await pickCopy(app, repository, operand))
      await checkOutDefaultBranch(app, repository, copy)
    }),
  }
}
