import { isActive } from '../../model/cobs/patch'
import type { App } from '../app'
import { command, type Handlers } from '../commands/handler'
import { pickCopy, pickPatch } from '../pick'
import { updateStack } from '../tasks/stack'

export function seriesHandlers(app: App): Handlers {
  return {
    updateStack: command('update the stack', async (operand) => {
      const { repository, patch } = await pickPatch(
        app,
        operand,
        (found, { actor }) => isActive(found) && found.author === actor.nid,
        'You have no open patch.',
      )
      const copy = repository.checkouts.byPatch.value.get(patch.id) ?? (await pickCopy(app, repository, operand))
      await updateStack(app, repository, copy, patch.id)
    }),
  }
}
