import type { App } from '../app'
import { command, type Handlers } from '../commands/handler'
import type { Operand } from '../commands/operand'
import { pickRepository } from '../pick'
import { clearInboxes, inboxOf, openNotification } from '../tasks/inbox'

export function inboxHandlers(app: App): Handlers {
  const ridOf = async (operand: Operand) => operand.rid ?? (await pickRepository(app, operand)).rid
  return {
    openNotification: command('open the notification', async (operand) =>
      openNotification(app, await ridOf(operand), operand.notification ?? ''),
    ),
    clearInboxItem: command('clear the notification', async (operand) => {
      const { kind, id, notification } = operand
      const which = notification ?? (kind !== undefined && id !== undefined ? { kind, id } : undefined)
      if (which === undefined) return
      const inbox = inboxOf(app, await ridOf(operand))
      await inbox.clear(inbox.numbersOf(which))
    }),
    clearRepositoryInbox: command('clear the notifications', async (operand) =>
      clearInboxes(app, await ridOf(operand)),
    ),
    clearInbox: command('clear the inbox', () => clearInboxes(app)),
  }
}
