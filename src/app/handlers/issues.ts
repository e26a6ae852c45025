import type { App } from '../app'
import { command, type Handlers } from '../commands/handler'
import type { CobList } from '../lists/cob-list'
import { pickRepository } from '../pick'
import { openDropFile } from '../tasks/drop'
import { openNotification } from '../tasks/inbox'

export function issueFilterHandlers(list: CobList<'issue'>): Handlers {
  return {
    filterIssues: command('filter the issues', () => list.askForFilter()),
    clearIssueFilter: command('clear the filter', () => (list.query.value = '')),
  }
}

export function issuesHandlers(app: App): Handlers {
  const { workspace, ui } = app
  return {
    createIssue: command('open an issue', async (operand) => {
      ui.showPage({ type: 'new-issue', rid: (await pickRepository(app, operand)).rid })
    }),
    clearInboxItem: command('clear the notification', async (operand) => {
      const { kind, id, notification } = operand
      const which = notification ?? (kind !== undefined && id !== undefined ? { kind, id } : undefined)
      if (which !== undefined) await (await pickRepository(app, operand)).inbox.clear(which)
    }),
    openNotification: command('open the notification', async (operand) =>
      openNotification(app, (await pickRepository(app, operand)).rid, operand.notification ?? ''),
    ),
    clearInbox: command('clear the inbox', async () => {
      const detail = 'The notifications go from `rad inbox` too. The patches and issues stay.'
      if (!(await ui.confirm('Clear the inbox?', detail, 'Clear'))) return
      for (const { inbox } of workspace.repositories.value) await inbox.clear()
    }),
    openDropFile: command('open the diff', (operand) => openDropFile(app, operand)),
  }
}
