import { Failure } from '../../model/failure'
import type { App } from '../app'
import { command, type Handlers } from '../commands/handler'
import type { Operand } from '../commands/operand'
import { pickCopy, pickPatch } from '../pick'
import { showPatchesForFile } from '../tasks/file-patches'
import { chooseBackportBranch, followUp } from '../tasks/follow-up'
import { showPatchForLine } from '../tasks/line-origin'

async function pickMerged(app: App, operand: Operand) {
  const { repository, patch } = await pickPatch(
    app,
    operand,
    ({ status }) => status === 'merged',
    'No patch has been merged yet.',
  )
  if (patch.status !== 'merged') throw new Failure('invalid', `The patch is ${patch.status}, and has not been merged.`)
  return { repository, patch, copy: await pickCopy(app, repository, operand) }
}

/** The commands for a patch that has landed, and those that lead from the code to patches. */
export function originsHandlers(app: App): Handlers {
  return {
    revertPatch: command('revert the patch', async (operand) => {
      const { repository, patch, copy } = await pickMerged(app, operand)
      await followUp(app, repository, copy, {
        type: 'revert',
        patch: patch.id,
        branch: repository.targetBranchOf(patch),
      })
    }),
    backportPatch: command('backport the patch', async (operand) => {
      const { repository, patch, copy } = await pickMerged(app, operand)
      const branch = await chooseBackportBranch(app, repository, patch)
      await followUp(app, repository, copy, { type: 'backport', patch: patch.id, branch })
    }),
    showPatchForLine: command('find the patch for the line', () => showPatchForLine(app)),
    showPatchesForFile: command('show the patches for the file', (operand) => showPatchesForFile(app, operand)),
  }
}
