import type { CobKind } from '../../model/cobs/cob'
import type { App } from '../app'
import type { Handler, Handlers } from '../commands/handler'
import { operandOf } from '../commands/operand'
import { pickCob, repositoriesFor } from '../pick'
import { namesAnId, openById } from '../search/by-id'
import { searchAndOpen } from '../search/go-to'

export function searchHandlers(app: App): Handlers {
  const goTo = (kind: CobKind): Handler => ({
    what: `open the ${kind}`,
    run: async (argument) => {
      const operand = operandOf(argument)
      // A link opens from storage, even in a window that has no repository.
      const repositories = () =>
        operand.rid === undefined && app.workspace.all.value.length === 0 ? [] : repositoriesFor(app, operand)
      if (typeof argument === 'string' && namesAnId(argument))
        return openById(app, app.workspace.all.value, kind, argument)
      if (operand.id === undefined) return searchAndOpen(app, repositories(), kind)
      const { repository, cob } = await pickCob(app, kind, operand)
      app.ui.showPage({ type: 'cob', ...repository.refOf(cob) })
    },
  })
  return { goToPatch: goTo('patch'), viewIssue: goTo('issue') }
}
